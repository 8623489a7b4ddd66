// How input is spread over time, for games that look at it once a frame.
import type { Point, Size } from "../../picture/picture.ts";
import { delay } from "../../system/delay.ts";
import type { Key } from "../../text/key_names.ts";
import { STROKE_MS, TYPING_MS } from "../timings.ts";
import { relativeTo } from "./scene.ts";

const CONTROL_KEYS: Record<string, Key> = { "\n": "Enter", "\t": "Tab" };

/** Hands each character of a text to `tap`, as a key, until `signal` says to stop. */
export async function typeEach(text: string, signal: AbortSignal, tap: (key: Key) => unknown): Promise<void> {
  for (const character of text) {
    if (signal.aborted) return;
    await tap(CONTROL_KEYS[character] ?? character);
    await delay(TYPING_MS);
  }
}

/**
 * Covers a distance in steps, a frame apart: a game that puts the pointer back after each frame only sees a move that
 * ends inside its window. `move` is told what is left, and gives the step that it made.
 */
export async function moveInSteps(distance: Point, move: (rest: Point) => Point | Promise<Point>): Promise<void> {
  for (let rest = distance; rest.x !== 0 || rest.y !== 0;) {
    if (rest !== distance) await delay(STROKE_MS);
    rest = relativeTo(rest, await move(rest));
  }
}

/** As much of a distance as fits between a window's centre and its edge. */
export function stepWithin({ width, height }: Size, rest: Point): Point {
  const share = Math.min(1, Math.max(2, Math.min(width, height) / 3) / Math.hypot(rest.x, rest.y));
  return { x: Math.round(rest.x * share), y: Math.round(rest.y * share) };
}
