// What is wrong with steps that their schema cannot say. It is found before the first of them runs.
import { type Checker, createChecker } from "../schema/checker.ts";
import type { JsonSchema } from "../schema/json_schema.ts";
import type { Problem } from "../schema/problem.ts";
import { type Path, pathText } from "../schema/violations.ts";
import { isObject, type JsonObject, partAt } from "../text/json.ts";
import { advice } from "../text/suggest.ts";
import type { Placeholder, Variable } from "../text/template.ts";
import { listOf, messageOf, quote } from "../text/wording.ts";
import { checksIn, mapSubschemas, schemaViolations } from "./checks.ts";
import { ownTemplatesOf, PATTERN_KEYS, STEP_KINDS } from "./kinds.ts";
import { allSteps } from "./nesting.ts";
import { isLonePlaceholder, partsOf, visitPlaceholders } from "./placeholders.ts";
import { stepsSchema } from "./schema.ts";
import type { Step } from "./step.ts";
import type { StepRules } from "./step_kind.ts";

const KINDS = STEP_KINDS.map(({ key }) => key);
/** The keys that go with each kind, and all that go with only some. */
const KEYS_OF = new Map(STEP_KINDS.map(({ key, keys, takes }) => [key, [...Object.keys(keys), ...takes]]));
const CHOOSY_KEYS = new Set([...KEYS_OF.values()].flat());
const RESERVED_IDS = ["env", "null", "true", "false"];
const LONGEST_AGENT_CHECK = 10_000;
/** Of one step. The advice for each compares it with every name. */
const MOST_WRONG_PLACEHOLDERS = 10;

/** Each problem's path starts at the list, and its message with the step's number. */
export function stepProblems(steps: readonly Step[], rules: StepRules): Problem[] {
  return [...problemsByStep(steps, rules)].flat();
}

/** The same, for whoever may not want them all. */
export function* problemsByStep(steps: readonly Step[], rules: StepRules): Generator<Problem[]> {
  const earlier = new Map<string, Step>();
  const all = allSteps(steps);
  const ids = new Set(all.map(({ step }) => step.id));
  for (const { step, path: place } of all) {
    const misshapen = place.length === 1 || rules.isScenario ? [] : shapeProblems(step);
    const found = misshapen.length > 0 ? misshapen : [
      ...keyProblems(step),
      ...idProblems(step, earlier, rules),
      ...sinceProblems(step, earlier),
      ...placeholderProblems(step, earlier, ids, rules),
      ...PATTERN_KEYS.flatMap((key) => patternProblems([key], (step as JsonObject)[key], rules)),
      ...checkProblems(step, rules),
      ...STEP_KINDS.flatMap((kind) => kind.key in step && kind.problems?.(step, rules) || []),
    ];
    if (step.id !== undefined) earlier.set(step.id, step);
    yield found.map(({ path, message }) => ({ path: [...place, ...path], message: `${stepName(place)}: ${message}` }));
  }
}

/** `step 2`, `step 2, repeated step 1`, `step 2, "until"`. */
export function stepName([position, ...inside]: Path): string {
  const inner = inside.filter((key) => key !== "repeat")
    .map((key) => typeof key === "number" ? `repeated step ${key + 1}` : quote(key));
  return [`step ${Number(position) + 1}`, ...inner].join(", ");
}

let checkShape: Checker | undefined;

/** A tool's listing does not spell out the steps inside a step, to stay short. */
function shapeProblems(step: Step): Problem[] {
  checkShape ??= createChecker(stepsSchema().items as JsonSchema);
  return checkShape(step).map(({ kind, path, complaint }) =>
    at(path, kind === "unknown" ? `is no key of a step: ${complaint}` : complaint)
  );
}

function at(path: Path, complaint: string): Problem {
  return { path, message: `${path.length === 1 ? quote(path[0]) : pathText(path)} ${complaint}` };
}

function keyProblems(step: Step): Problem[] {
  const kinds = KINDS.filter((kind) => (step as JsonObject)[kind] !== undefined);
  if (kinds.length === 0) return [{ path: [], message: `it does nothing: add one of ${listOf(KINDS, "or")}` }];
  if (kinds.length > 1) {
    return [{ path: [kinds[1]], message: `it has ${listOf(kinds, "and")}: give each a step of its own` }];
  }
  const [given, allowed] = [Object.keys(step), KEYS_OF.get(kinds[0])!];
  return [
    ...given.filter((key) => CHOOSY_KEYS.has(key) && !allowed.includes(key))
      .map((key) => at([key], `does not go with ${quote(kinds[0])}: remove it`)),
    ...given.filter((key) => "error" in step && ["expect", "check", "looks_like"].includes(key))
      .map((key) => at([key], `does not go with "error", since a failure has no result: remove one of the two`)),
    ...["tolerance", "threshold"].filter((key) => key in step && !("looks_like" in step))
      .map((key) => at([key], `needs "looks_like": add that`)),
    ..."threshold" in step && step.looks_like?.endsWith(".txt")
      ? [at(["threshold"], `is for the colours of a .png: remove it, or give a "tolerance"`)]
      : [],
  ];
}

function idProblems({ id, source }: Step, earlier: Map<string, Step>, { params }: StepRules): Problem[] {
  if (id === undefined) return [];
  // A file may be included twice, and the name is then for the latest result.
  const other = earlier.get(id)?.source;
  if (source !== undefined && source.file === other?.file && `${source.path}` === `${other.path}`) return [];
  const owner = earlier.has(id) ? "an earlier step's" : params?.names.includes(id) ? "a parameter's" : "reserved";
  const isTaken = owner !== "reserved" || RESERVED_IDS.includes(id);
  return isTaken ? [{ path: ["id"], message: `the id ${quote(id)} is ${owner}: choose another` }] : [];
}

function sinceProblems({ since }: Step & { since?: string }, earlier: Map<string, Step>): Problem[] {
  if (since === undefined || since === "start" || earlier.has(since)) return [];
  const fix = advice(since, [...earlier.keys(), "start"], "give one that id");
  return [at(["since"], `names ${quote(since)}, which is no earlier step's id: ${fix}`)];
}

function placeholderProblems(step: Step, earlier: Map<string, Step>, ids: Set<unknown>, rules: StepRules): Problem[] {
  const { params, isAgents } = rules;
  const complaintOf = (part: Variable | Placeholder): string | undefined => {
    if ("variable" in part) {
      return isAgents ? `uses {{env.${part.variable}}}, and a batch reads no variable: remove it` : undefined;
    }
    const [name] = part.path;
    if (earlier.has(name)) return undefined;
    if (ids.has(name)) {
      return `uses {{${part.name}}} before that step has its result: move this step after it`;
    }
    if (params?.has(name)) return undefined;
    const literal = `add id = ${quote(name)} to one, or write {{"{{"}} for two braces`;
    const fix = advice(name, [...earlier.keys(), ...params?.names ?? []], literal, 1);
    return `uses {{${part.name}}}, which is no ${params ? "parameter and no " : ""}earlier step: ${fix}`;
  };
  const found: Problem[] = [];
  visitPlaceholders(ownTemplatesOf(step), (part, path) => {
    const complaint = found.length < MOST_WRONG_PLACEHOLDERS && complaintOf(part);
    if (complaint) found.push(at([...path], complaint));
  });
  return found;
}

function patternProblems(path: Path, pattern: unknown, { compile, isAgents }: StepRules): Problem[] {
  if (typeof pattern !== "string") return [];
  try {
    compile(partsOf(pattern).map((part) => typeof part === "string" ? part : "1").join(""));
    return [];
  } catch (error) {
    return [at(path, `is not ${isAgents ? "an RE2" : "a"} regular expression (${messageOf(error)})`)];
  }
}

function checkProblems({ check }: Step, rules: StepRules): Problem[] {
  if (check === undefined) return [];
  if (rules.isAgents && JSON.stringify(check).length > LONGEST_AGENT_CHECK) {
    return [at(["check"], `has over ${LONGEST_AGENT_CHECK} characters, which is the limit in a batch: check less`)];
  }
  return checksIn(check).flatMap(({ keys, schema }) => {
    const start = ["check", ...keys];
    if (isObject(schema) && ("from" in schema) !== ("by" in schema)) {
      return [at(start, `needs both "from" and "by", as in { from = "{{start.x}}", by = [15, 40] }`)];
    }
    const faults = schemaViolations(schema)
      .filter(({ kind, path }) =>
        kind === "unknown" || path.length === 0 || !isLonePlaceholder(partAt(schema, path.map(String)))
      )
      .map(({ kind, path, complaint }) =>
        at([...start, ...path], kind === "unknown" ? `is no keyword of a check: ${complaint}` : complaint)
      );
    return faults.length > 0 || !isObject(schema) ? faults : schemaProblems(start, schema, rules);
  });
}

function schemaProblems(path: Path, schema: JsonSchema, rules: StepRules): Problem[] {
  const found = patternProblems([...path, "pattern"], schema.pattern, rules);
  // The validator's own formats backtrack.
  if (rules.isAgents && "format" in schema) found.push(at([...path, "format"], "is not for a batch: use a pattern"));
  mapSubschemas(schema, (inner, place) => found.push(...schemaProblems([...path, ...place], inner, rules)));
  return found;
}
