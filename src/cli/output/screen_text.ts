import { isObject, type JsonObject } from "../../text/json.ts";
import { printable, printableLine } from "../../text/printable.ts";
import { style } from "./style.ts";
import { colouredJson } from "./value_text.ts";

/** What the screen tools give for a terminal. */
interface ScreenResult extends JsonObject {
  text: string;
  cursor: { x: number; y: number };
}

export function isScreen(result: unknown): result is ScreenResult {
  return isObject(result) && typeof result.text === "string" && isObject(result.cursor) &&
    Number.isInteger(result.cursor.x) && Number.isInteger(result.cursor.y);
}

/** A terminal's rows as they stand, and below them all else that its result says, a line for each. */
export function screenText({ text, cursor, cursorHidden, styles, ...rest }: ScreenResult): string {
  return [
    printable(text),
    "",
    style.dim(`cursor: ${cursor.x}, ${cursor.y}${cursorHidden ? " (hidden)" : ""}`),
    ...[styles ?? []].flat().map((span) => colouredJson(span)),
    ...Object.entries(rest).map(([key, value]) =>
      printableLine(`${key}: ${typeof value === "string" ? value : JSON.stringify(value)}`)
    ),
  ].join("\n");
}
