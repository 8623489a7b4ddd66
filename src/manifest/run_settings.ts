// `profile`, `copy` and `seed`: where and how a run starts. A scenario has them, and `[test]` the first two for all.
import { isAbsolute, resolve } from "node:path";
import { filePathProblems } from "../actions/checks.ts";
import { type Problem, problem } from "../schema/problem.ts";
import { type Path, pathText } from "../schema/violations.ts";
import { infoAt, namesIn } from "../system/files/look_up.ts";
import { isInside } from "../system/files/paths.ts";
import { defined } from "../text/json.ts";
import { nearest } from "../text/suggest.ts";
import { quote } from "../text/wording.ts";
import { actionsIn } from "./entries.ts";
import { filledSetting } from "./environment.ts";
import type { Manifest, ManifestData, TestSettings } from "./manifest.ts";

export interface RunSettings extends TestSettings {
  seed?: number;
  realtime?: boolean;
  /** A folder that stands in for the manifest's as the original of the copy. No file has this key. */
  copyFrom?: string;
}

const NEEDS_COMMAND = "needs a game that the host launches: add [game] with a command, or remove it";
const HOME_VARIABLE = /^\{\{\s*env\.(HOME|USERPROFILE|(LOCAL)?APPDATA|XDG_(CONFIG|DATA|STATE|CACHE)_HOME)\s*\}\}/;

/** A scenario's own settings over those of `[test]`. A profile's path is absolute, or starts at the manifest's folder. */
export function runSettings({ test }: ManifestData, own: RunSettings = {}): RunSettings {
  return { ...test, ...defined(own) };
}

/** What is wrong with `[test]` that shows without a look at the files. */
export function testProblems({ test = {}, launchesGame }: ManifestData & { launchesGame: boolean }): Problem[] {
  return [
    ...writtenProblems(test, ["test"]),
    ...launchesGame ? [] : keysInUse(test).map((key) => problem(["test", key], NEEDS_COMMAND)),
  ];
}

/** What is wrong with the values themselves. */
export function writtenProblems({ profile, copy }: TestSettings, at: Path): Problem[] {
  return [
    ...typeof profile === "string" ? filePathProblems([...at, "profile"], profile) : [],
    ...(Array.isArray(copy) ? copy : []).flatMap((pattern, position) => {
      const fault = pattern.includes("\\")
        ? "has a backslash: write paths with /"
        : isAbsolute(pattern) || pattern.split("/").includes("..")
        ? "leads out of the manifest's folder: only what is inside it can be copied"
        : /^[./]*$/.test(pattern)
        ? "is the whole folder: write copy = true"
        : pattern.startsWith("!")
        ? "leaves something out: name only what is to be copied"
        : undefined;
      return fault === undefined ? [] : [problem([...at, "copy", position], fault)];
    }),
  ];
}

/** Why settings cannot hold with a manifest. Each problem is at its key, under `at`. */
export function settingsProblems(settings: RunSettings, manifest: Manifest, at: Path = []): Problem[] {
  const { profile, copy } = settings;
  const { game, engine, folder } = manifest;
  const engineProblems = engine !== undefined ? [] : engineKeysIn(settings).map((key) =>
    problem(
      [...at, key],
      `is for the ${
        key === "seed" ? "random numbers" : "time"
      } of an engine: add [engine] to the manifest, or remove it`,
    )
  );
  if (game?.command === undefined) {
    return [...keysInUse(settings).map((key) => problem([...at, key], NEEDS_COMMAND)), ...engineProblems];
  }
  const home = typeof profile === "string" ? resolve(folder, profile) : undefined;
  return [
    ...home === undefined || infoAt(home)?.isDirectory ? [] : [
      problem(
        [...at, "profile"],
        `names ${quote(home, 300)}, which is no folder: create it, or write true for an empty home`,
      ),
    ],
    ...(copy ? foldersOutside(manifest, Boolean(profile)) : []).map((path) =>
      problem(
        [...at, "copy"],
        `cannot hold, since ${pathText(path)} is outside the manifest's folder: move the manifest up, or remove copy`,
      )
    ),
    ...engineProblems,
  ];
}

/** Why settings cannot hold on a server that is running already. */
export function runningServerProblems(settings: RunSettings, own: RunSettings): Problem[] {
  return [...keysInUse(settings), ...engineKeysIn(settings)].map((key) => {
    const [name, fix] = key in own ? [key, "remove it"] : [`The manifest's test.${key}`, `write ${key} = false here`];
    return {
      path: [key],
      message: `${name} needs a fresh game, and a running server is not one: name no server, or ${fix}`,
    };
  });
}

/** What `test` will refuse of `[test]`, and what that leaves unprotected, or changes in a way that its author may not expect. */
export function testWarnings(manifest: Manifest): Problem[] {
  const { test = {}, folder, game } = manifest;
  const { profile, copy } = test;
  const replaced = Object.keys(game?.env ?? {}).filter((name) => HOME_VARIABLE.test(`{{env.${name}}}`));
  return [
    ...settingsProblems(test, manifest, ["test"]),
    ...(profile === true ? replaced : []).map((name) =>
      problem(
        ["game", "env", name],
        "gives way to the empty home of test.profile in scenarios: if the game needs files there, name a folder as the profile",
      )
    ),
    ...Array.isArray(copy) ? partialCopyWarnings(copy, folder, ["test", "copy"]) : [],
  ];
}

export function partialCopyWarnings(patterns: string[], folder: string, at: Path): Problem[] {
  const complaint = "copies only what it names, and the rest is linked and unprotected: write true to copy all";
  return [problem(at, complaint), ...unmatched(patterns, folder, at)];
}

/** Catches a slip in a plain name, which would leave the real file linked. */
function unmatched(patterns: string[], folder: string, at: Path): Problem[] {
  return patterns.flatMap((pattern, position) => {
    const [name] = pattern.replace(/^(\.\/)+/, "").split("/");
    const [meant] = /[*?[{]/.test(name) || infoAt(resolve(folder, name)) ? [] : nearest(name, namesIn(folder), 1);
    if (meant === undefined) return [];
    return [problem([...at, position], `names ${quote(name)}, which is not there: did you mean ${quote(meant)}?`)];
  });
}

function engineKeysIn(settings: RunSettings): ("seed" | "realtime")[] {
  return (["seed", "realtime"] as const).filter((key) => settings[key] !== undefined);
}

function keysInUse(settings: TestSettings): ("profile" | "copy")[] {
  return (["profile", "copy"] as const).filter((key) => settings[key]);
}

/** The places of each `cwd` in which a program would run on the user's files, in spite of a copy. */
function foldersOutside(manifest: Manifest, hasProfile: boolean): Path[] {
  const { folder, game } = manifest;
  const real = (path: string): string => infoAt(path) ? Deno.realPathSync(path) : path;
  return [{ path: ["game"], entry: game! }, ...actionsIn(manifest)].flatMap(({ path, entry }) => {
    const { cwd } = entry as { cwd?: string };
    if (cwd === undefined || hasProfile && HOME_VARIABLE.test(cwd)) return [];
    const place = resolve(folder, filledSetting(cwd, manifest) ?? ".");
    return isInside(folder, place) || isInside(real(folder), real(place)) ? [] : [[...path, "cwd"]];
  });
}
