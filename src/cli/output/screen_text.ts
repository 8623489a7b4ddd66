import { unquoted } from "../../text/json.ts";
import { printable, printableLine } from "../../text/printable.ts";
import type { ScreenResult } from "../../text/screen_result.ts";
import { style } from "./style.ts";
import { colouredJson } from "./value_text.ts";

/** A terminal's rows as they stand, and below them all else that its result says, a line for each. */
export function screenText({ text, cursor, cursorHidden, styles, ...rest }: ScreenResult): string {
  return [
    printable(text),
    "",
    style.dim(`cursor: ${cursor.x}, ${cursor.y}${cursorHidden ? " (hidden)" : ""}`),
    ...[styles ?? []].flat().map((span) => colouredJson(span)),
    ...Object.entries(rest).map(([key, value]) => printableLine(`${key}: ${unquoted(value)}`)),
  ].join("\n");
}
