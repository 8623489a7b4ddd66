import { type JsonSchema, typesOf } from "../schema/json_schema.ts";
import type { Path } from "../schema/violations.ts";
import { listOf, quote } from "../text/wording.ts";
import * as values from "./check_values.ts";
import type { PlacedAction } from "./entries.ts";
import { ACTION_KEYS, type HttpRequest } from "./manifest.ts";
import { type Problem, problem } from "./problem.ts";
import { fixedStart, isPlaceholder, isVariable, parseTemplate, schemaOf, scriptVariable } from "./template.ts";

const OWN_KEYS = {
  shell: ["cwd", "env", "stdin"],
  console: ["marker", "until", "prompt", "quiet", "stream", "drain", "gap"],
};
const OUTPUT_KEYS = ["output", "match", "match_all", "fail", "max_output"];
const SHELLS = /(^|[/\\])(sh|bash|dash|zsh|ksh|fish|cmd|powershell|pwsh)(\.exe)?$/i;
const SCRIPT_FLAG = /^(-[a-z]*c|-command|\/c|\/k)$/i;

/** What is wrong with one action, beyond its shape. */
export function actionProblems(
  { path, entry, input }: PlacedAction,
  { launchesGame, hasRcon }: { launchesGame: boolean; hasRcon: boolean },
): Problem[] {
  const at = (key: string): Path => [...path, key];
  const { shell, cwd, env, stdin, http, console, rcon, file } = entry;
  const needs = (key: string, isMet: boolean, what: string): Problem[] =>
    key in entry && !isMet ? [problem(at(key), `needs ${what}`)] : [];
  const templated = { shell: Array.isArray(shell) ? shell : undefined, cwd, env, stdin, http, console, rcon, file };
  return [
    ...kindProblems(path, entry),
    ...needs("console", launchesGame, `a game that the host launches: set game.command, or name the game after "--"`),
    ...needs("rcon", hasRcon, "an [rcon] table: add one with port and password"),
    ...values.placeholderProblems(path, templated, input),
    ...typeof shell === "string" ? scriptProblems(at("shell"), shell, input) : argvProblems(at("shell"), shell, input),
    ...http === undefined ? [] : httpProblems(at("http"), http),
    ...values.oneLineProblems(at("console"), console),
    ...values.oneLineProblems(at("rcon"), rcon),
    ...values.filePathProblems(at("file"), file),
    ...values.filePathProblems(at("cwd"), cwd),
    ...values.endingProblems(path, entry),
    ...(["match", "match_all", "fail"] as const).flatMap((key) => values.patternProblems(at(key), entry[key])),
    ...values.clashProblems(path, entry, "match", "match_all"),
    ...entry.output === undefined || entry.output === "text"
      ? []
      : ["match", "match_all"].flatMap((key) => values.clashProblems(path, entry, "output", key)),
    ...values.schemaProblems(at("output_schema"), entry.output_schema),
  ];
}

function kindProblems(path: Path, entry: object): Problem[] {
  const kinds = ACTION_KEYS.filter((key) => key in entry);
  if (kinds.length === 0) return [problem(path, `has no action: add one of ${listOf(ACTION_KEYS, "or")}`)];
  if (kinds.length > 1) {
    return [{
      ...problem(path, `has more than one action (${listOf(kinds, "and")}): keep one`),
      path: [...path, kinds[1]],
    }];
  }
  const misplaced = (keys: string[], why: string): Problem[] =>
    keys.filter((key) => Reflect.get(entry, key) !== undefined).map((key) =>
      problem([...path, key], `${why}: remove it`)
    );
  return [
    ...Object.entries(OWN_KEYS).flatMap(([kind, keys]) =>
      kind === kinds[0] ? [] : misplaced(keys, `applies only to a ${kind} action`)
    ),
    ...kinds[0] === "game"
      ? misplaced(OUTPUT_KEYS, "does not apply to a game action, whose result is JSON already")
      : [],
  ];
}

function scriptProblems(path: Path, script: string, input: JsonSchema): Problem[] {
  const problems = parseTemplate(script).filter((part) => typeof part !== "string").map((part) => {
    const [written, variable] = isVariable(part)
      ? [`env.${part.variable}`, part.variable]
      : [part.name, scriptVariable(part.path[0])];
    const fix = `write "$${variable}" ($env:${variable} in PowerShell), or give shell a list of arguments`;
    return problem(path, `is a script, where {{${written}}} would run as code: ${fix}`);
  });
  const names = new Map<string, string>();
  for (const name of Object.keys(input.properties ?? {})) {
    const variable = scriptVariable(name);
    const other = names.get(variable);
    if (other !== undefined) {
      problems.push(problem(path, `would get both ${quote(other)} and ${quote(name)} as ${variable}: rename one`));
    }
    names.set(variable, name);
  }
  return problems;
}

function argvProblems(path: Path, argv: string[] | undefined, input: JsonSchema): Problem[] {
  if (argv === undefined) return [];
  const freeText = (position: number): string | undefined =>
    parseTemplate(argv[position] ?? "").filter(isPlaceholder).find((it) => isFreeText(schemaOf(it, input)))?.name;
  const problems = values.commandProblems(path, argv);
  const program = freeText(0);
  if (program !== undefined) {
    problems.push(problem([...path, 0], `lets {{${program}}} choose the program: list the choices in an enum`));
  }
  const flag = SHELLS.test(argv[0]) ? argv.findIndex((word) => SCRIPT_FLAG.test(word)) : -1;
  // A POSIX shell takes the words after its script as data. The Windows shells join them to it.
  const end = /(cmd|powershell|pwsh)(\.exe)?$/i.test(argv[0]) ? argv.length : flag + 2;
  for (let position = flag + 1; flag !== -1 && position < end; position++) {
    const name = freeText(position);
    if (name === undefined) continue;
    const fix = `make shell one string, and read "$${scriptVariable(name)}" in it`;
    problems.push(problem([...path, position], `is a script, where {{${name}}} would run as code: ${fix}`));
  }
  return problems;
}

function isFreeText(schema: JsonSchema | undefined): boolean {
  if (schema?.enum !== undefined) return false;
  const types = typesOf(schema);
  return types.length === 0 || types.some((type) => !["integer", "number", "boolean"].includes(type));
}

function httpProblems(path: Path, http: HttpRequest): Problem[] {
  const problems = values.clashProblems(path, http, "json", "body");
  if (/^(GET|HEAD)$/i.test(http.method ?? "") && ("json" in http || "body" in http)) {
    problems.push(problem([...path, "method"], `cannot have a body: use "POST", or move the values to query`));
  }
  if (http.url === undefined) return problems;
  const template = parseTemplate(http.url);
  const start = fixedStart(template);
  const fixed = start.map((part, position) => typeof part === "string" ? part : position === 0 ? "http://1" : "1").join(
    "",
  );
  if (start.length < template.length && !/^[^/?#]*\/\/[^/?#]+[/?#]/.test(fixed)) {
    problems.push(
      problem([...path, "url"], "lets an argument choose the host: put placeholders after the first slash"),
    );
  } else if (!/^https?:\/\//i.test(fixed) || !URL.canParse(fixed)) {
    problems.push(problem([...path, "url"], `is not a URL: write it as in "http://127.0.0.1:8080/path"`));
  }
  return problems;
}
