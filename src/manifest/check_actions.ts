import type { Path } from "../schema/violations.ts";
import { listOf } from "../text/wording.ts";
import { httpProblems } from "../actions/http/kind.ts";
import { shellProblems } from "../actions/shell/checks.ts";
import * as values from "../actions/checks.ts";
import { type PlacedAction, templatesOf } from "./entries.ts";
import { ACTION_KEYS } from "./manifest.ts";
import { type Problem, problem } from "./problem.ts";

const OWN_KEYS = {
  shell: ["cwd", "env", "stdin"],
  console: ["marker", "until", "prompt", "quiet", "stream", "drain", "gap"],
};
const OUTPUT_KEYS = ["output", "match", "match_all", "fail", "max_output"];

/** What is wrong with one action, beyond its shape. */
export function actionProblems(
  { path, entry, input }: PlacedAction,
  { launchesGame, hasRcon }: { launchesGame: boolean; hasRcon: boolean },
): Problem[] {
  const at = (key: string): Path => [...path, key];
  const { shell, cwd, http, console, rcon, file } = entry;
  const needs = (key: string, isMet: boolean, what: string): Problem[] =>
    key in entry && !isMet ? [problem(at(key), `needs ${what}`)] : [];
  return [
    ...kindProblems(path, entry),
    ...needs("console", launchesGame, `a game that the host launches: set game.command, or name the game after "--"`),
    ...needs("rcon", hasRcon, "an [rcon] table: add one with port and password"),
    ...values.placeholderProblems(path, templatesOf(entry), input),
    ...shell === undefined ? [] : shellProblems(at("shell"), shell, input),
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
