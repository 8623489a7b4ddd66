import { ownChecker } from "../schema/checker.ts";
import { type Path, pathText, type Violation } from "../schema/violations.ts";
import { isObject, type JsonObject } from "../text/json.ts";
import { quote } from "../text/wording.ts";
import { actionProblems } from "./check_actions.ts";
import { entryProblems } from "./check_entries.ts";
import { settingProblems } from "./check_settings.ts";
import { engineProblems, withEngineScreen } from "./engine.ts";
import { actionsIn, isBlanked } from "./entries.ts";
import { exploreProblems } from "./explore.ts";
import type { ManifestData } from "./manifest.ts";
import { type Problem, problem } from "../schema/problem.ts";
import { testProblems } from "./run_settings.ts";
import { MANIFEST_SCHEMA } from "./schema.ts";
import { screenProblems } from "./screen.ts";
import { isSecretKey } from "./syntax_advice.ts";
import { meantKey, unknownKeyFix } from "./unknown_key.ts";

const checkShape = ownChecker(MANIFEST_SCHEMA);

/** All that is wrong with a manifest's data: first against the schema, then what a schema cannot say. */
export function checkManifest(data: unknown, hasGameCommand = false): Problem[] {
  if (!isObject(data)) return [{ path: [], message: `The manifest must be an object, got ${quote(data, 40)}` }];
  const violations = checkShape(data);
  const sound: ManifestData = violations.length === 0 ? data : withoutFaults(data, violations);
  const launchesGame = hasGameCommand || isBlanked(sound, "game") || "command" in (sound.game ?? {});
  const tables = { ...sound, launchesGame };
  return [
    ...violations.map(describe),
    ...settingProblems(sound),
    ...entryProblems(sound),
    ...engineProblems(tables),
    ...testProblems(tables),
    ...exploreProblems(sound),
    ...screenProblems(withEngineScreen(tables)),
    ...actionsIn(sound).flatMap((action) => actionProblems(action, tables)),
  ];
}

function describe(violation: Violation): Problem {
  const { kind, path, complaint } = violation;
  const table = path.length > 1 ? ` in ${pathText(path.slice(0, -1))}` : "";
  if (kind === "unknown") {
    return { path, message: `Unknown key ${quote(path.at(-1))}${table}: ${unknownKeyFix(violation)}` };
  }
  if (kind === "bad-name") return { path, message: `The name ${quote(path.at(-1))}${table} ${complaint}` };
  const shown = isSecretKey(path.at(-1)) ? complaint.replace(/, got .*/, "") : complaint;
  return problem(path, shown.replace("an object", "a table"));
}

/**
 * A copy that the later checks can trust, so that all errors come at once and none comes twice: a key at fault is
 * still there, but its value is `undefined`. A misspelt key counts as the one that was meant.
 */
function withoutFaults(data: JsonObject, violations: readonly Violation[]): JsonObject {
  const copy = structuredClone(data);
  for (const violation of violations) {
    const { kind, path } = violation;
    if (kind === "bad-name") continue;
    const firstIndex = path.findIndex((step) => typeof step === "number");
    const place: Path = firstIndex === -1 ? path : path.slice(0, firstIndex);
    const table = place.slice(0, -1).reduce<unknown>((value, key) => isObject(value) ? value[key] : undefined, copy);
    if (!isObject(table) || place.length === 0) continue;
    const key = String(place.at(-1));
    const meant = place === path ? meantKey(violation) : undefined;
    Object.defineProperty(table, key, { value: undefined, enumerable: true, configurable: true });
    if (meant !== undefined && !(meant in table)) table[meant] = undefined;
  }
  return copy;
}
