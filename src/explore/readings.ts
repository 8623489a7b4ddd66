// The texts, numbers and values of a sight, each under a name that stays the same while it changes.
import { isObject } from "../text/json.ts";
import type { Fact, Source } from "./fact.ts";
import type { Line, Sight } from "./sight.ts";

const NUMBER = /-?\d+(?:[.,]\d+)?/g;
const CLOCK = /\d+(?::\d\d)+/g;
/** A reader may take two labels for one, or not. */
const AFTER_NUMBER = /(?<=\d)\s+(?=\p{L}.*\d)/u;
const WORD = /\p{L}{3}|\p{Lo}/u;
/** What a menu puts around its chosen item. */
const ORNAMENT = /^\s*[>»►▶→*•]+\s*(?=\p{L})|(?<=[\p{L}\p{N}])\s*[<«◄◀←*•]+\s*$/gu;
/** Up to here each whole number is a state of its own. Beyond, they are told apart by this factor. */
const NUMBERS = { exact: 16, factor: 1.06 };
const MOST_VALUES = 200;

/** Each name begins with its source. */
export type Readings = Map<string, Fact["value"]>;

/** `expected` are the phrases whose absence counts too. */
export function readingsOf(sight: Sight, expected: Set<string>): Readings {
  const readings: Readings = new Map();
  for (const phrase of expected) readings.set(`text ${phrase}`, "gone");
  for (const phrase of phrasesOf(sight)) readings.set(`text ${phrase}`, "shown");
  for (const text of sight.lines.flatMap(textsOf)) {
    for (const [number] of text.replace(CLOCK, "").matchAll(NUMBER)) {
      let name = `number ${phraseOf(text)}`;
      while (readings.has(name)) name += "'";
      readings.set(name, rounded(Number(number.replace(",", "."))));
    }
  }
  for (const [path, value] of leavesOf(sight.values, "value").slice(0, MOST_VALUES)) readings.set(path, value);
  return readings;
}

export function sourceOf(name: string): Source {
  return /^[a-z]+/.exec(name)![0] as Source;
}

/** The texts that have a word, without what varies in them. */
export function phrasesOf({ lines }: Sight): Set<string> {
  return new Set(lines.flatMap(textsOf).filter((text) => WORD.test(text)).map(phraseOf));
}

/** The phrases that are marked as chosen. */
export function chosenPhrasesOf({ lines }: Sight): string[] {
  return lines.filter(({ text }) => text.search(ORNAMENT) !== -1).map(({ text }) => phraseOf(text));
}

/** The names of a line's numbers. */
export function numbersIn(line: Line): string[] {
  return textsOf(line).filter((text) => /\d/.test(text)).map((text) => `number ${phraseOf(text)}`);
}

export function isClock({ text }: Line): boolean {
  return text.search(CLOCK) !== -1;
}

function textsOf({ text }: Line): string[] {
  return text.split(AFTER_NUMBER);
}

function phraseOf(text: string): string {
  return text.replace(ORNAMENT, "").replace(CLOCK, "0").replace(NUMBER, "#").replace(/\s/g, "").toLowerCase();
}

function rounded(number: number): number {
  const size = Math.abs(number);
  const { exact, factor } = NUMBERS;
  if (size <= exact) return Math.round(number * 2) / 2;
  return Math.sign(number) * Math.round(exact * factor ** Math.ceil(Math.log(size / exact) / Math.log(factor)));
}

function leavesOf(value: unknown, path: string): [string, Fact["value"]][] {
  if (typeof value === "number") return [[path, rounded(value)]];
  if (!isObject(value) && !Array.isArray(value)) return [[path, String(value)]];
  const parts = Object.entries(value).flatMap(([key, part]) => leavesOf(part, `${path}.${key}`));
  return Array.isArray(value) ? [[`${path} length`, rounded(value.length)], ...parts] : parts;
}
