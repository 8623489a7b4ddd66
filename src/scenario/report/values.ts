// Values as the reports show them.
import type { Difference } from "../../steps/failure.ts";
import { isObject } from "../../text/json.ts";
import { shorten } from "../../text/wording.ts";

const LONGEST_VALUE = 10_000;
const MOST_DIFFERENCES = 50;

/** Indented JSON, cut short, in which encoded bytes are only counted. */
export function valueText(value: unknown): string {
  const withoutBytes = (_key: string, part: unknown): unknown =>
    isEncoded(part) ? { ...part, data: `(${Math.floor(part.data.length * 3 / 4)} bytes)` } : part;
  const line = JSON.stringify(value ?? null, withoutBytes);
  return line.length <= 100 ? line : shorten(JSON.stringify(value, withoutBytes, 2), LONGEST_VALUE);
}

/** Whether a value is a picture, a sound or a file in base64. */
export function isEncoded(value: unknown): value is { mimeType: string; data: string } {
  return isObject(value) && typeof value.mimeType === "string" && typeof value.data === "string";
}

export function differenceRows(differences: Difference[]): { path: string; expected: string; actual: string }[] {
  const text = (value: unknown): string =>
    typeof value === "string" && value.includes("\n") ? shorten(value, LONGEST_VALUE) : valueText(value);
  return differences.slice(0, MOST_DIFFERENCES).map(({ path, expected, actual }) => ({
    path: path.join(".") || "the result",
    expected: text(expected),
    actual: actual === undefined ? "(missing)" : text(actual),
  }));
}
