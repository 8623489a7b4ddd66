import type { Key } from "../../text/key_names.ts";

/** Longer than a frame of a game that draws 20 a second. */
export const STROKE_MS = 60;
/** Between the characters of a text. Games keep few events waiting, and drop the rest. */
export const TYPING_MS = 8;

const CONTROL_KEYS: Record<string, Key> = { "\n": "Enter", "\t": "Tab" };

export function keysOfText(text: string): Key[] {
  return [...text].map((character) => CONTROL_KEYS[character] ?? character);
}
