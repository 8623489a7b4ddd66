import { resolve } from "node:path";
import { kindsOf } from "../actions/kinds.ts";
import { findVariable } from "../actions/variables.ts";
import { type Problem, problem } from "../schema/problem.ts";
import type { Path } from "../schema/violations.ts";
import { filesMatching } from "../system/files/log_files.ts";
import { infoAt } from "../system/files/look_up.ts";
import { searchPathIn } from "../system/process/environment.ts";
import { findProgram, missingProgram } from "../system/process/find_program.ts";
import { advice } from "../text/suggest.ts";
import { quote } from "../text/wording.ts";
import { actionsIn, entriesOf } from "./entries.ts";
import { variablesIn } from "./environment.ts";
import { likelySlips } from "./likely_slips.ts";
import type { Manifest } from "./manifest.ts";
import { testWarnings } from "./run_settings.ts";

/** What is valid but will not work as it is meant to. Looks at files and variables, and runs nothing. */
export function manifestWarnings(manifest: Manifest): Problem[] {
  const ofActions = actionsIn(manifest).flatMap((action) => kindsOf(action.entry)[0].warnings?.(action) ?? []);
  return [
    ...missingFiles(manifest),
    ...unsetVariables(manifest),
    ...needlessPublic(manifest),
    ...ofActions,
    ...likelySlips(manifest),
    ...testWarnings(manifest),
  ];
}

function missingFiles(manifest: Manifest): Problem[] {
  const { folder, game = {}, events } = manifest;
  const reported = new Set<string>();
  const isFixed = (text: string | undefined): text is string => text !== undefined && !text.includes("{{");
  const file = (path: Path, name: string | undefined, from = folder): Problem[] => {
    if (!isFixed(name)) return [];
    const full = resolve(from, name);
    if (infoAt(full) !== undefined || reported.has(full)) return [];
    reported.add(full);
    return [problem(path, `names ${quote(name)}, which does not exist yet`)];
  };
  const log = (path: Path, name: string | undefined): Problem[] =>
    name?.includes("*") && filesMatching(resolve(folder, name)).length > 0 ? [] : file(path, name);
  const command = (
    path: Path,
    argv: unknown,
    { cwd = ".", env }: { cwd?: string; env?: Record<string, string> },
  ): Problem[] => {
    if (!Array.isArray(argv) || !isFixed(argv[0]) || !isFixed(cwd)) return [];
    const from = resolve(folder, cwd);
    const searchPath = searchPathIn(env);
    if (findProgram(argv[0], from, isFixed(searchPath) ? searchPath : undefined) === undefined) {
      return [problem(path, `will fail, because ${missingProgram(argv[0], from)}`)];
    }
    // An interpreter's script is as much the program as the interpreter is.
    return /^[^-].*\.(py|lua|[cm]?[jt]s|sh|ps1|jar|exe|dll)$/.test(argv[1] ?? "")
      ? file([...path, 1], argv[1], from)
      : [];
  };
  return [
    ...command(["game", "command"], game.command, game),
    ...file(["env", "file"], manifest.env?.file),
    ...file(["game", "cwd"], game.cwd),
    ...(game.logs ?? []).flatMap((name, position) => log(["game", "logs", position], name)),
    ...actionsIn(manifest).flatMap(({ path, entry }) =>
      (kindsOf(entry)[0].needs?.(entry) ?? []).flatMap((need) =>
        "argv" in need ? command([...path, need.key], need.argv, need) : file([...path, need.key], need.file)
      )
    ),
    ...entriesOf(events).flatMap(([name, event]) => log(["events", name, "file"], event.file)),
  ];
}

/** Catches a slip in a name, which would leave the value hidden. */
function needlessPublic(manifest: Manifest): Problem[] {
  const used = new Set(variablesIn(manifest).map(({ variable }) => variable));
  return (manifest.env?.public ?? []).flatMap((name, position) =>
    used.has(name) ? [] : [
      problem(
        ["env", "public", position],
        `names ${name}, which is never used: ${advice(name, used, "remove it", 1)}`,
      ),
    ]
  );
}

/** Each use of a variable that is not set. */
export function unsetVariables(manifest: Manifest): Problem[] {
  const fix = manifest.env?.file === undefined ? "set it" : `set it, or add it to ${manifest.env.file}`;
  return variablesIn(manifest).filter(({ variable }) => findVariable(variable, manifest.variables) === undefined)
    .map(({ path, variable }) => problem(path, `uses the environment variable ${variable}, which is not set: ${fix}`));
}
