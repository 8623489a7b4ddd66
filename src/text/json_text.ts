import { parsedOrNone, parseExactJson, textNestsDeeperThan } from "./json.ts";

const PLAIN_STRING = String.raw`"[^"\\\x00-\x1f]*"`;
const MEMBER = String.raw`${PLAIN_STRING}: ?(?:${PLAIN_STRING}|-?(?:0|[1-9]\d*)(?:\.\d+)?|true|false|null)`;
const FLAT_OBJECT = new RegExp(String.raw`^ ?\{${MEMBER}(?:, ?${MEMBER})*\}$`);
const LONGEST_FLAT = 1000;

/** A JSON value that is still the text it came in. Most of what a game says is only passed on, and need not be rebuilt. */
export class JsonText {
  readonly text: string;

  private constructor(text: string) {
    this.text = text;
  }

  /** Nothing, unless the text is exactly one JSON value of at most that depth. */
  static checked(text: string, deepest: number): JsonText | undefined {
    // For a small object of plain values, a pattern says so in a fraction of the parser's time.
    if (text.length < LONGEST_FLAT && FLAT_OBJECT.test(text)) return new JsonText(text);
    if (textNestsDeeperThan(text, deepest)) return undefined;
    return parsedOrNone(text) === undefined ? undefined : new JsonText(text);
  }

  toJSON(): unknown {
    return parseExactJson(this.text);
  }
}

/** The JSON for a value that may be a `JsonText`. */
export function jsonOf(value: unknown): string {
  return value instanceof JsonText ? value.text : JSON.stringify(value) ?? "null";
}

/** The plain value for one that may be a `JsonText`. */
export function plainValue(value: unknown): unknown {
  return value instanceof JsonText ? value.toJSON() : value;
}
