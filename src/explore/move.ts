// One thing that the explorer can do, and the step that does it.
import { escapeBraces } from "../steps/placeholders.ts";
import type { Step } from "../steps/step.ts";
import { defined, type JsonObject, mapStrings } from "../text/json.ts";
import type { Terrain } from "./playground.ts";

/** How long a window or a terminal may leave its input unread before that is a hang. */
export const HANG_SECONDS = 10;
/** Of `screen.tap` in an engine, and of the frames after input that nobody looks at. */
const ENGINE_SECONDS = { tap: 0.05, settling: 0.05 };

/** Times are in seconds. */
export type Move =
  & (
    | { kind: "key"; key: string; hold?: number; times?: number }
    | { kind: "action"; action: string; hold?: number }
    | { kind: "click"; x: number; y: number; button?: "right"; label?: string; isByLabel?: boolean }
    | { kind: "tool"; tool: string; args: JsonObject }
    | { kind: "pause"; seconds: number }
    /** Waits until the game reads its input. A window is known to hang only if it has answered before. */
    | { kind: "idle" }
    /** A step of `always`. */
    | { kind: "check"; index: number }
  )
  & {
    /** The input settles as usual. That is slower, and outside an engine does not notice a hang. */
    isPlain?: boolean;
  };

/** A move has ended the run, or has changed nothing, a menu's chosen item, some facts, only the picture, or the scene. */
export type Outcome = "end" | "none" | "highlight" | "state" | "picture" | "scene";

export function stepOf(move: Move, terrain: Terrain, hangSeconds: number = HANG_SECONDS): Step {
  const idle = { until: "idle", ...hangSeconds !== HANG_SECONDS && { timeout: hangSeconds } };
  const input = (call: string, args: JsonObject): Step => ({
    call,
    args: {
      ...literal(defined(args)),
      ...!move.isPlain && { ...terrain.screen !== "engine" && { wait: idle }, look: false },
    },
  });
  switch (move.kind) {
    case "key":
      return input("screen/press", { keys: Array(move.times ?? 1).fill(move.key), hold: move.hold });
    case "action":
      return { call: "engine/step", args: literal({ actions: [move.action], seconds: secondsOfHold(move) }) };
    case "click":
      return input("screen/click", {
        ...move.isByLabel ? { text: move.label } : { x: move.x, y: move.y },
        button: move.button,
      });
    case "tool":
      return { call: move.tool, ...Object.keys(move.args).length > 0 && { args: literal(move.args) }, may_fail: true };
    case "pause":
      // A sleep lets no frozen game run.
      return terrain.pauses && terrain.screen !== "engine"
        ? { call: "screen/wait", args: { until: "timeout", timeout: move.seconds, look: false } }
        : { sleep: `${move.seconds}s` } as Step;
    case "idle":
      return { call: "screen/wait", args: { ...idle, look: false } };
    case "check":
      return terrain.always[move.index];
  }
}

export function isInput({ kind }: Move): boolean {
  return kind !== "pause" && kind !== "idle" && kind !== "check";
}

export function isTap(move: Move): move is Move & { kind: "key" | "action" } {
  return (move.kind === "key" || move.kind === "action") && !move.hold;
}

export function tapOf(move: Move): Move {
  return move.kind === "key" || move.kind === "action" ? { ...move, hold: undefined } : move;
}

/** The label that a move clicks, without its numbers, which may change. */
export function labelOf(move: Move): string | undefined {
  return move.kind === "click" ? move.label?.replace(/\d+/g, "") : undefined;
}

/** The same for moves that are likely to do the same. */
export function idOf(move: Move): string {
  if (move.kind !== "click") return JSON.stringify(move);
  return `click ${move.button ?? "left"} ${Math.round(move.x / 8)} ${Math.round(move.y / (move.label ? 1 : 8))}`;
}

/** The same for all presses of a key, all clicks on a label, all other clicks, and all pauses. */
export function kindOf(move: Move): string {
  if (move.kind === "click") return `click ${move.label}`;
  return JSON.stringify({ ...move, hold: undefined, seconds: undefined, isPlain: undefined });
}

/** About how long a game runs for a move. In an engine it is exact. */
export function secondsOf(move: Move): number {
  if (move.kind === "pause") return move.seconds;
  if (move.kind === "action") return secondsOfHold(move);
  if (move.kind !== "key" && move.kind !== "click") return 0;
  return (move.kind === "key" && move.hold || ENGINE_SECONDS.tap) + ENGINE_SECONDS.settling;
}

/** An action has no settling, so its tap is long enough for a game to show what came of it. */
function secondsOfHold({ hold = 0.1 }: { hold?: number }): number {
  return hold;
}

/** A label or a made-up text is no placeholder, whatever braces it has. */
function literal(args: JsonObject): JsonObject {
  return mapStrings(args, escapeBraces);
}
