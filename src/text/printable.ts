import { unicodeEscape } from "./json.ts";
import { plainText } from "./output/plain_text.ts";

// All that could move the cursor, ring, or reorder a line: controls but for tab and line feed, and direction marks.
// deno-lint-ignore no-control-regex
const UNSAFE = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

/** Text from a game, safe for a terminal: colour codes are dropped, and other controls are shown as escapes. */
export function printable(text: unknown): string {
  return escapeUnsafe(plainText(String(text)).replaceAll("\r\n", "\n"));
}

/** The same on one line, so that it cannot pass for a line of ours. */
export function printableLine(text: unknown): string {
  return printable(text).replaceAll("\n", "\\n").replaceAll("\t", " ");
}

/** JSON that is safe for a terminal, and still parses to the same value. */
export function printableJson(value: unknown, indent?: number): string {
  return escapeUnsafe(JSON.stringify(value ?? null, null, indent));
}

function escapeUnsafe(text: string): string {
  return text.replace(UNSAFE, unicodeEscape);
}
