import { stripVTControlCharacters } from "node:util";

// deno-lint-ignore no-control-regex
const HAS_MARKUP = /[\x1b\x9b\u200e\u200f\u202a-\u202e\u2066-\u2069]/;
const DIRECTION_MARKS = /[\u200e\u200f\u202a-\u202e\u2066-\u2069]/g;
// deno-lint-ignore no-control-regex
const WINDOW_TITLES = /\x1b\][^\x07\x1b]{0,512}(?:\x07|\x1b\\)/g;

/** Terminal output as a person sees it: without colour codes, cursor moves, window titles and direction marks. */
export function plainText(text: string): string {
  if (!HAS_MARKUP.test(text)) return text;
  return stripVTControlCharacters(text.replace(WINDOW_TITLES, "")).replace(DIRECTION_MARKS, "");
}
