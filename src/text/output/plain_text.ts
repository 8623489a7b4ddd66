// deno-lint-ignore-file no-control-regex

/**
 * One escape code: a control sequence, a string such as a window's title, or a short one. A code that breaks off counts
 * too, so that no two halves join into a new one. No scan passes the next code, which keeps a search linear.
 */
export const ESCAPE_CODE =
  /(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]?|\x1b[\]PX^_][^\x07\x1b\n]*(?:\x07|\x1b\\)|\x1b[ -/]*[0-~]?/;

const HAS_MARKUP = /[\x1b\x9b\u200e\u200f\u202a-\u202e\u2066-\u2069]/;
const MARKUP = new RegExp(String.raw`${ESCAPE_CODE.source}|[\u200e\u200f\u202a-\u202e\u2066-\u2069]`, "g");

/** The text without colour codes, cursor moves, window titles and direction marks. Nothing is wiped or overwritten. */
export function plainText(text: string): string {
  return HAS_MARKUP.test(text) ? text.replace(MARKUP, "") : text;
}
