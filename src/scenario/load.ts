import { basename, dirname, resolve } from "node:path";
import { type FileVariables, findVariable } from "../actions/variables.ts";
import { displayName, parseSource } from "../manifest/load.ts";
import { ManifestError } from "../manifest/problem.ts";
import { type RunSettings, writtenProblems } from "../manifest/run_settings.ts";
import { decodeSource } from "../manifest/source.ts";
import { createChecker } from "../schema/checker.ts";
import { type Problem, stringsIn } from "../schema/problem.ts";
import { type Path, pathText, type Violation } from "../schema/violations.ts";
import type { ToolDescriptor } from "../service/service.ts";
import { imageProblems } from "../steps/image_files.ts";
import { templatesOf } from "../steps/kinds.ts";
import { authorPatterns } from "../steps/patterns.ts";
import { partsOf } from "../steps/placeholders.ts";
import { stepProblems } from "../steps/problems.ts";
import type { Step } from "../steps/step.ts";
import type { StepRules } from "../steps/step_kind.ts";
import { readSettingsFile } from "../system/files/read_file.ts";
import { defined, isObject, own } from "../text/json.ts";
import { messageOf, quote } from "../text/wording.ts";
import { Expansion, type StepFile } from "./includes.ts";
import type { Scenario } from "./outcome.ts";
import { SCENARIO_SCHEMA } from "./schema.ts";

/** What a scenario's manifest says that bears on its steps. */
export interface ScenarioSetting {
  tools?: StepRules["tools"];
  variables?: FileVariables;
  /** The tools whose arguments are known before the game starts, so that their images are looked for now. */
  described?: ToolDescriptor[];
  /** Why the scenario's own `profile`, `copy` and `seed`, or the lack of them, cannot hold where it will run. */
  refusals?(settings: RunSettings): Problem[];
}

export interface LoadedScenario extends Scenario {
  /** Those that the file itself has. A profile's path is absolute. */
  settings: RunSettings;
}

const checkShape = createChecker(SCENARIO_SCHEMA);
const NO_STEPS = `The file has no steps, so it would test nothing: add one, as in [[steps]] with call = "host/status"`;
/** The words that other test tools use for some of our keys. */
const OTHER_WORDS: Record<string, string> = {
  tool: "call",
  arguments: "args",
  params: "args",
  assert: "expect",
  result: "expect",
  event: "wait",
  timeout: "within",
};

/** Reads and checks a scenario file. Throws a `ManifestError` with every problem. */
export async function loadScenario(location: string, setting: ScenarioSetting = {}): Promise<LoadedScenario> {
  const top = await readStepFile(resolve(location));
  const { path, file } = top;
  const data = top.data as RunSettings & { name?: string; only_faults?: boolean };
  const expansion = await Expansion.of(top, readStepFile);
  const { steps, lines } = expansion;
  const problems = await problemsIn(data, steps, setting, dirname(path));
  if (problems.length > 0) throw expansion.errorFor(problems);
  const [name, settings] = [data.name || basename(path), settingsOf(data, dirname(path))];
  return { path, file, name, steps, lines, settings, ...data.only_faults && { seeksOnlyFaults: true } };
}

/** A scenario, or a file that one includes. */
async function readStepFile(path: string): Promise<StepFile> {
  const file = displayName(path);
  const text = decodeSource(read(path, file), file);
  if (text.trim() === "") throw new ManifestError(file, [{ line: 1, message: NO_STEPS }]);
  const source = await parseSource(text, file);
  const keyLines = await source.lines();
  const problems = shapeProblems(source.data);
  if (problems.length > 0) {
    const located = problems.map(({ path, message }) => ({ line: keyLines.lineOf(path), message }));
    throw new ManifestError(file, located.sort((a, b) => a.line - b.line));
  }
  return { path, file, data: source.data as StepFile["data"], keyLines };
}

function settingsOf({ profile, copy, seed, realtime }: RunSettings, folder: string): RunSettings {
  return defined({ profile: typeof profile === "string" ? resolve(folder, profile) : profile, copy, seed, realtime });
}

/** Each `{{env.NAME}}` of some steps. */
export function variablesIn(steps: readonly Step[]): { path: Path; variable: string }[] {
  return stringsIn(steps.map(templatesOf), ["steps"]).flatMap(({ path, text }) =>
    partsOf(text).flatMap((part) => typeof part === "object" && "variable" in part ? [{ path, ...part }] : [])
  );
}

function read(path: string, file: string): Uint8Array {
  try {
    return readSettingsFile(path);
  } catch (error) {
    throw new ManifestError(file, [{ message: `Cannot read the file (${messageOf(error)})` }]);
  }
}

function shapeProblems(data: unknown): Problem[] {
  if (!isObject(data)) {
    return [{ path: [], message: `A scenario must be an object with "steps", got ${quote(data, 40)}` }];
  }
  const violations = checkShape(data);
  const hasUnknown = violations.some(({ kind }) => kind === "unknown");
  // A misspelt key is better advice than the one that it leaves missing.
  return violations.filter(({ kind }) => !hasUnknown || kind !== "missing").map((it) => describe(it, data.steps));
}

async function problemsIn(
  data: RunSettings,
  steps: Step[],
  setting: ScenarioSetting,
  folder: string,
): Promise<Problem[]> {
  const { tools, variables, described = [] } = setting;
  const rules = { compile: authorPatterns, tools, isScenario: true };
  const written = writtenProblems(data, []);
  return [
    ...written.length > 0 ? written : setting.refusals?.(settingsOf(data, folder)) ?? [],
    ...[...stepProblems(steps, rules), ...await imageProblems(steps, described, folder)]
      .map((it) => ({ ...it, path: ["steps", ...it.path] })),
    ...variablesIn(steps).filter(({ variable }) => findVariable(variable, variables) === undefined)
      .map(({ path, variable }) => ({
        path,
        message: `step ${Number(path[1]) + 1}: the environment variable ${variable} is not set: set it`,
      })),
  ];
}

function describe({ kind, path, complaint }: Violation, steps: unknown): Problem {
  const [first, position, ...inside] = path;
  const key = String(path.at(-1));
  const shown = complaint.replace("an object", "a table");
  if (first === "steps" && position !== undefined) {
    const fix = own(OTHER_WORDS, key)
      ? `did you mean ${quote(OTHER_WORDS[key])}?`
      : inside.length === 1 && Object.hasOwn(SCENARIO_SCHEMA.properties!, key)
      ? "move it above the first step"
      : complaint;
    const fault = kind === "unknown"
      ? `unknown key ${quote(key)}: ${fix}`
      : `${inside.length > 0 ? quote(pathText(inside)) : "it"} ${shown}`;
    return { path, message: `step ${Number(position) + 1}: ${fault}` };
  }
  if (kind === "unknown") return { path, message: `Unknown key ${quote(key)}: ${complaint}` };
  if (first !== "steps") return { path, message: `${quote(pathText(path))} ${shown}` };
  if (isObject(steps)) {
    return { path, message: `"steps" must be a list: write [[steps]] before each, with two brackets` };
  }
  return { path, message: steps === undefined || Array.isArray(steps) ? NO_STEPS : `"steps" ${shown}` };
}
