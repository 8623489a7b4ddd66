// The row of a terminal that a recording checks after an input.
import type { Step } from "../../steps/step.ts";
import { defined, isObject } from "../../text/json.ts";
import { literalPattern } from "../../text/pattern.ts";
import { hasWords } from "../recording/screen_rows.ts";

const SHORTEST_ROW = 8;

/** The text that a recorded check looks for, unless a person has made more of it. */
export function recordedRow({ check, within }: Step): string | undefined {
  const schema = check?.text;
  if (within !== undefined || !isObject(schema) || Object.keys(schema).join() !== "pattern") return undefined;
  const row = String(schema.pattern).replace(/\\(.)/g, "$1");
  return literalPattern(row) === schema.pattern ? row : undefined;
}

export function withRow(step: Step, row: string | undefined): Step {
  const check = defined({ ...step.check, text: row && { pattern: literalPattern(row) } });
  return defined({ ...step, check: Object.keys(check).length > 0 ? check : undefined });
}

/** The longest run of a row's words that this screen has too, if that still says something. */
export function commonPart(row: string, screen: string): string | undefined {
  const words = [...row.matchAll(/\S+/g)];
  let longest = "";
  for (const [at, first] of words.entries()) {
    for (const last of words.slice(at + 1)) {
      const run = row.slice(first.index, last.index + last[0].length);
      if (!screen.includes(run)) break;
      if (run.length > longest.length && hasWords(run)) longest = run;
    }
  }
  return longest.length < SHORTEST_ROW ? undefined : longest;
}
