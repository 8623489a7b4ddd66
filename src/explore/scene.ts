// One screen of a game, such as a menu or a level, and what has been learnt of it.
import { isObject } from "../text/json.ts";
import type { Sight } from "./sight.ts";
import { colourOf, hashOf, marksOutside } from "./sketch.ts";

const NUMBER = /-?\d+(?:[.,]\d+)?/g;
const CLOCK = /\d+(?::\d\d)+/g;
/** A reader may take two labels for one, or not. */
const AFTER_NUMBER = /(?<=\d)\s+(?=\p{L}.*\d)/u;
const WORD = /\p{L}{3}|\p{Lo}/u;
/** Up to here each whole number is a state of its own. Beyond, they are told apart by a fifth. */
const SMALL = 12;
const MOST_VALUES = 200;
/** A thing with this many values is half as interesting as one with few. */
const MANY = 12;
/** What changes in more than this share of the pauses moves by itself. */
const RESTLESS_SHARE = 0.3;

/** One thing that is so: a text is shown, a number has a value, the picture looks a certain way. */
export interface Fact {
  /** What it is about. */
  name: string;
  value: string | number;
  /** All that has been seen of this and like things. The more that is, the less one more is worth. */
  range: Range;
}

export class Range {
  readonly values: Set<string> = new Set();
  least = Infinity;
  most = -Infinity;

  add({ name, value }: Pick<Fact, "name" | "value">): void {
    this.values.add(`${name}=${value}`);
    if (typeof value === "number") [this.least, this.most] = [Math.min(this.least, value), Math.max(this.most, value)];
  }

  /** Faults gather at the ends of a range. */
  weightOf(value: Fact["value"]): number {
    const weight = 1 / (1 + this.values.size / MANY);
    return value === this.least || value === this.most ? Math.sqrt(weight) : weight;
  }
}

export class Scene {
  readonly id: number;
  /** How often it has been left alone, and whether the last time showed anything new that moves by itself. */
  pauses = 0;
  isUnsettled = true;
  readonly #phrases: Set<string>;
  readonly #colours: Set<number>;
  readonly #ranges = new Map<string, Range>();
  readonly #changesAlone = new Map<string, number>();
  /** For each move, the facts under which it has been made. */
  readonly #tried = new Map<string, Set<string>>();

  constructor(id: number, sight: Sight) {
    this.id = id;
    this.#phrases = phrasesOf(sight);
    this.#colours = coloursOf(sight);
  }

  /** From 0 to 1. Words decide, where there are any. */
  likeness(sight: Sight): number {
    const phrases = phrasesOf(sight);
    return phrases.size + this.#phrases.size > 0
      ? overlap(phrases, this.#phrases)
      : overlap(coloursOf(sight), this.#colours);
  }

  /** How a sight differs from the first of this scene, but for what moves by itself. */
  factsOf(sight: Sight): Fact[] {
    const ticking = sight.lines.filter(({ text }) =>
      text.search(CLOCK) !== -1 || this.#isRestless(`number ${phraseOf(text)}`)
    );
    const steady = (sight.sketch ? marksOutside(sight.sketch, ticking) : [])
      .filter((mark) => !this.#isRestless(`colour ${colourOf(mark)}`));
    const shown = [...this.#readings(sight)].filter(([name]) => !this.#isRestless(name));
    return [...shown, ["picture", hashOf(steady)] as const].map(([name, value]) => {
      const fact = { name, value, range: this.rangeOf(name.startsWith("text ") ? "text" : name) };
      fact.range.add(fact);
      return fact;
    });
  }

  rangeOf(kind: string): Range {
    return this.#ranges.get(kind) ?? this.#ranges.set(kind, new Range()).get(kind)!;
  }

  /** Learns what has changed while nothing was done. */
  notePause(before: Sight, after: Sight): void {
    const [one, other] = [this.#readings(before), this.#readings(after)];
    const [marks, later] = [before, after].map(({ sketch }) => sketch?.marks ?? new Set<number>());
    const changed = new Set([
      ...[...one.keys(), ...other.keys()].filter((name) => one.get(name) !== other.get(name)),
      ...[...marks, ...later].filter((it) => marks.has(it) !== later.has(it)).map((it) => `colour ${colourOf(it)}`),
    ]);
    this.pauses++;
    this.isUnsettled = [...changed].some((name) => !this.#changesAlone.has(name));
    for (const name of changed) this.#changesAlone.set(name, (this.#changesAlone.get(name) ?? 0) + 1);
  }

  noteTried(id: string, facts: string[]): void {
    const tried = this.#tried.get(id) ?? this.#tried.set(id, new Set()).get(id)!;
    facts.forEach((fact) => tried.add(fact));
  }

  hasTried(id: string, fact: string): boolean {
    return this.#tried.get(id)?.has(fact) === true;
  }

  #isRestless(name: string): boolean {
    return (this.#changesAlone.get(name) ?? 0) > RESTLESS_SHARE * this.pauses;
  }

  #readings(sight: Sight): Map<string, Fact["value"]> {
    const readings = new Map<string, Fact["value"]>();
    const phrases = phrasesOf(sight);
    for (const phrase of phrases) if (!this.#phrases.has(phrase)) readings.set(`text ${phrase}`, "shown");
    for (const phrase of this.#phrases) if (!phrases.has(phrase)) readings.set(`text ${phrase}`, "gone");
    for (const text of textsOf(sight)) {
      for (const [number] of text.replace(CLOCK, "").matchAll(NUMBER)) {
        let name = `number ${phraseOf(text)}`;
        while (readings.has(name)) name += "'";
        readings.set(name, rounded(Number(number.replace(",", "."))));
      }
    }
    for (const [path, value] of leavesOf(sight.values, "value").slice(0, MOST_VALUES)) readings.set(path, value);
    return readings;
  }
}

function phraseOf(text: string): string {
  return text.replace(CLOCK, "0").replace(NUMBER, "#").replace(/\s/g, "").toLowerCase();
}

function textsOf({ lines }: Sight): string[] {
  return lines.flatMap(({ text }) => text.split(AFTER_NUMBER));
}

function phrasesOf(sight: Sight): Set<string> {
  return new Set(textsOf(sight).filter((text) => WORD.test(text)).map(phraseOf));
}

function coloursOf({ sketch }: Sight): Set<number> {
  return new Set([...sketch?.marks ?? []].map(colourOf));
}

function overlap<T>(one: Set<T>, other: Set<T>): number {
  const shared = [...one].filter((item) => other.has(item)).length;
  return one.size + other.size === 0 ? 1 : shared / (one.size + other.size - shared);
}

function rounded(number: number): number {
  const size = Math.abs(number);
  if (size <= SMALL) return Math.round(number * 2) / 2;
  return Math.sign(number) * Math.round(SMALL * 1.2 ** Math.ceil(Math.log(size / SMALL) / Math.log(1.2)));
}

function leavesOf(value: unknown, path: string): [string, Fact["value"]][] {
  if (typeof value === "number") return [[path, rounded(value)]];
  if (!isObject(value) && !Array.isArray(value)) return [[path, String(value)]];
  const parts = Object.entries(value).flatMap(([key, part]) => leavesOf(part, `${path}.${key}`));
  return Array.isArray(value) ? [[`${path} length`, rounded(value.length)], ...parts] : parts;
}
