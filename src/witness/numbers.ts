// Which numbers in a play's labels are the same in a replay.
import type { Rectangle } from "../picture/picture.ts";
import type { Label } from "../screen/screen.ts";
import { literalPattern } from "../text/pattern.ts";
import { isWordy } from "./labels.ts";

const NUMBER = /\d+(?:[.,:/-]\d+)*/g;
const TIME_OR_DATE = /\d:\d\d|\d+([./-])\d+\1\d+/;
const TIME_BEFORE = /\b(time|timer|clock|elapsed|uptime|fps|seed|date|ticks?|frames?)\W*$/i;
const TIME_AFTER = /^ ?(fps|ms|s|secs?|seconds?)\b/i;
/** How far a number that a held key drives may be off, as a share of all that it has gone. */
export const SLACK = 0.35;

/** One number of a label. */
export interface Digits {
  /** The same for this number in each label that differs only in its numbers. */
  slot: string;
  text: string;
  at: number;
  box: Rectangle;
  /** Whether it is written as times are, or stands beside a word for one. */
  isTime: boolean;
}

export function numbersIn({ text, edges, y, height }: Label): Digits[] {
  const shape = text.replace(/-(?=\d)/g, "").replace(NUMBER, "#").replace(/\s/g, "").toLowerCase();
  return Array.from(text.matchAll(NUMBER), ({ 0: digits, index: at }, count) => ({
    slot: `${count} ${shape}`,
    text: digits,
    at,
    box: { x: edges[at], y, width: Math.max(1, edges[at + digits.length] - edges[at]), height },
    isTime: TIME_OR_DATE.test(digits) || TIME_BEFORE.test(text.slice(0, at)) ||
      TIME_AFTER.test(text.slice(at + digits.length)),
  }));
}

/** The numbers of `after` that were others in `before`. */
export function changedNumbers(before: readonly Label[], after: readonly Label[]): Digits[] {
  const earlier = Map.groupBy(before.flatMap(numbersIn), ({ slot }) => slot);
  return after.flatMap(numbersIn).filter(({ slot, text }) => earlier.get(slot)?.every((it) => it.text !== text));
}

/** What is left of a label without some of its numbers. */
export function piecesOf(label: Label, isLeftOut: (number: Digits) => boolean): string[] {
  const cuts = numbersIn(label).filter(isLeftOut);
  if (cuts.length === 0) return [label.text];
  const starts = [0, ...cuts.map(({ at, text }) => at + text.length)];
  // Letters that hang on such a number are no word of their own.
  return starts.map((start, index) => label.text.slice(start, cuts[index]?.at).replace(start > 0 ? /^\S*/ : /^/, ""))
    .map((piece, index) => (index < cuts.length ? piece.replace(/[\p{L}-]*$/u, "") : piece).trim()).filter(isWordy);
}

/** A pattern for a label in which a whole number may be off by `slack`. */
export function nearPattern({ text }: Label, number: Digits, slack: number): string | undefined {
  const words = /[^\d]*$/.exec(text.slice(0, number.at))![0].trim();
  if (!/^\d+$/.test(number.text) || !/\p{L}/u.test(words) || words.endsWith("-")) return undefined;
  const [least, most] = [Math.max(0, Math.floor(+number.text - slack)), Math.ceil(+number.text + slack)];
  const digits = `0*(${rangeOf(least, most).join("|")})`;
  // There is no word boundary before a unit, as in "120m".
  const end = /^\w/.test(text.slice(number.at + number.text.length)) ? "\\D" : "\\b";
  return `(?i)${words.split(/\s+/).map(literalPattern).join(" ?")} *${digits}${end}`;
}

/** Patterns for the whole numbers from one to another, which are rounded outwards to few digits. */
function rangeOf(least: number, most: number): string[] {
  const zeros = Math.max(0, Math.floor(Math.log10(Math.max(1, (most - least) / 5))));
  const leads = Array.from(
    { length: Math.floor(most / 10 ** zeros) - Math.floor(least / 10 ** zeros) + 1 },
    (_, at) => Math.floor(least / 10 ** zeros) + at,
  );
  return Array.from(Map.groupBy(leads, (lead) => Math.floor(lead / 10)), ([tens, all]) => {
    const [first, last] = [all[0] % 10, all.at(-1)! % 10];
    const digit = first === last ? first : `[${first}-${last}]`;
    const rest = "\\d".repeat(zeros);
    if (zeros === 0 || all[0] > 0) return `${tens || ""}${digit}${rest}`;
    return `\\d{1,${zeros}}|${digit}${rest}`;
  });
}
