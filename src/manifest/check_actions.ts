import type { PlacedAction } from "../actions/action.ts";
import { placeholderProblems } from "../actions/checks.ts";
import { ACTION_KINDS, kindsOf } from "../actions/kinds.ts";
import { resultProblems, SHAPING_KEYS } from "../actions/result_keys.ts";
import { type Problem, problem } from "../schema/problem.ts";
import type { Path } from "../schema/violations.ts";
import { listOf } from "../text/wording.ts";
import { templatesOf } from "./entries.ts";
import type { ManifestData } from "./manifest.ts";

/** What is wrong with one action, beyond its shape. */
export function actionProblems(action: PlacedAction, manifest: ManifestData & { launchesGame: boolean }): Problem[] {
  const { path, entry, input } = action;
  return [
    ...kindProblems(path, entry),
    ...placeholderProblems(path, templatesOf(entry), input),
    ...kindsOf(entry).flatMap((kind) => kind.problems?.(action, manifest) ?? []),
    ...resultProblems(path, entry),
  ];
}

function kindProblems(path: Path, entry: object): Problem[] {
  const kinds = kindsOf(entry);
  const names = kinds.map(({ key }) => key);
  if (kinds.length === 0) {
    return [problem(path, `has no action: add one of ${listOf(ACTION_KINDS.map(({ key }) => key), "or")}`)];
  }
  if (kinds.length > 1) {
    return [{
      ...problem(path, `has more than one action (${listOf(names, "and")}): keep one`),
      path: [...path, names[1]],
    }];
  }
  const [kind] = kinds;
  const misplaced = (keys: string[], why: string): Problem[] =>
    keys.filter((key) => !(key in kind.keys) && Reflect.get(entry, key) !== undefined)
      .map((key) => problem([...path, key], `${why}: remove it`));
  return [
    ...ACTION_KINDS.flatMap((other) => misplaced(Object.keys(other.keys), `applies only to a ${other.key} action`)),
    ...kind.yieldsJson
      ? misplaced(SHAPING_KEYS, `does not apply to a ${kind.key} action, whose result is JSON already`)
      : [],
  ];
}
