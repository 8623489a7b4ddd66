import { type Problem, problem } from "../schema/problem.ts";
import type { ManifestData } from "./manifest.ts";

/** The keys of `[screen]` that an engine has no use for, and why. */
const NEEDLESS = {
  title: "the probe needs no window's title",
  freeze_clock: "the game's clocks go by its frames",
} as const;

/** The manifest with the screen that `[engine]` brings. */
export function withEngineScreen<Data extends ManifestData>(manifest: Data): Data {
  if (!("engine" in manifest)) return manifest;
  return { ...manifest, screen: { kind: "window", pause: !manifest.engine?.realtime, ...manifest.screen } };
}

/** What is wrong with `[engine]`, as it is written. */
export function engineProblems(manifest: ManifestData & { launchesGame: boolean }): Problem[] {
  const { engine, screen, launchesGame } = manifest;
  if (engine === undefined) return [];
  const faults: [boolean, string[], string][] = [
    [!launchesGame, ["engine"], "needs a game that the host launches: add [game] with a command"],
    [screen?.kind === "terminal", ["screen", "kind"], "cannot go with [engine], which is the screen: remove it"],
    [
      screen?.pause === true && engine.realtime === true,
      ["screen", "pause"],
      "cannot go with engine.realtime: remove both, and the game waits between calls",
    ],
    [
      screen?.pause === false && !("realtime" in engine && engine.realtime !== false),
      ["screen", "pause"],
      "does not let an engine's game run by itself: write realtime = true under [engine]",
    ],
  ];
  return faults.filter(([isFault]) => isFault).map(([, path, message]) => problem(path, message));
}

export function engineWarnings({ engine, screen = { kind: "window" } }: ManifestData): Problem[] {
  return Object.entries(NEEDLESS).filter(([key]) => engine !== undefined && key in screen)
    .map(([key, why]) => problem(["screen", key], `does nothing with [engine], since ${why}`));
}
