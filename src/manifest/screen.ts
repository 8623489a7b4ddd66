import { patternProblems } from "../actions/checks.ts";
import { type Problem, problem } from "../schema/problem.ts";
import { KeyNameError, parseChord } from "../text/key_names.ts";
import { entriesOf } from "./entries.ts";
import type { ManifestData, ScreenSettings } from "./manifest.ts";

/** The least and the most that a side can be. */
const SIDES = { terminal: [2, 500, "columns and rows"], window: [16, 8192, "pixels"] } as const;

/** What is wrong with `[screen]`, and with the event rules that need it. */
export function screenProblems(manifest: ManifestData & { launchesGame: boolean }): Problem[] {
  const { screen, events, launchesGame } = manifest;
  const mayBeTerminal = "screen" in manifest && screen?.kind !== "window";
  return [
    ...entriesOf(events).filter(([, event]) => event.screen).flatMap(([name, event]) => {
      const path = ["events", name, "screen"];
      if (!mayBeTerminal) return [problem(path, `matches a terminal's rows: it needs [screen] with kind = "terminal"`)];
      if ("file" in event) return [problem(path, "cannot go with file: keep one of them")];
      return "match" in event ? [] : [problem(path, "needs a pattern: add match")];
    }),
    ...screen && !("kind" in screen) ? [problem(["screen", "kind"], `is missing: give "window" or "terminal"`)] : [],
    ...screen?.kind === undefined ? [] : [
      ...sizeProblems(screen),
      ...patternProblems(["screen", "title"], screen.title),
      ...(screen.keys ?? []).flatMap(keyProblems),
      ...screen.freeze_clock && !screen.pause && !("engine" in manifest)
        ? [problem(["screen", "freeze_clock"], "stops the clocks of a paused game: add pause = true, or remove it")]
        : [],
      ...launchesGame || "engine" in manifest ? [] : problemsWithoutCommand(screen),
      ...(screen.kind === "terminal" ? ["display", "title", "max_image", "tap"] : []).filter((key) => key in screen)
        .map((key) => problem(["screen", key], `is only for kind = "window": remove it`)),
    ],
  ];
}

/** What `[screen]` says that has no effect. */
export function screenWarnings({ screen }: ManifestData): Problem[] {
  if (screen?.size === undefined || screen.display !== "desktop") return [];
  return [problem(["screen", "size"], "is the size of a virtual display, and does nothing on the desktop")];
}

/** `screen.size` as numbers. */
export function screenSize({ kind, size }: ScreenSettings): { width: number; height: number } {
  const [width, height] = (size ?? (kind === "terminal" ? "80x24" : "1280x720")).split("x").map(Number);
  return { width, height };
}

function sizeProblems(screen: ScreenSettings): Problem[] {
  const [least, most, unit] = SIDES[screen.kind];
  return Object.values(screenSize(screen)).every((side) => side >= least && side <= most) ? [] : [
    problem(["screen", "size"], `is in ${unit} for a ${screen.kind}: keep each side from ${least} to ${most}`),
  ];
}

function keyProblems(text: string, position: number): Problem[] {
  try {
    parseChord(text);
    return [];
  } catch (error) {
    if (!(error instanceof KeyNameError)) throw error;
    return [problem(["screen", "keys", position], `has an ${error.message}`)];
  }
}

function problemsWithoutCommand(screen: ScreenSettings): Problem[] {
  const needsCommand = (key: string): Problem =>
    problem(["screen", key], "needs a game that the host launches: add [game] with a command");
  if (screen.kind === "terminal") return [needsCommand("kind")];
  return [
    ..."title" in screen ? [] : [problem(["screen"], "has no window to show: add game.command, or a window's title")],
    ...screen.pause ? [needsCommand("pause")] : [],
    ...screen.freeze_clock ? [needsCommand("freeze_clock")] : [],
    ...screen.display === "virtual" ? [needsCommand("display")] : [],
  ];
}
