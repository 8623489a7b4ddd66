// One screen of a game, such as a menu or a level, and what has been learnt of it.
import { isObject } from "../text/json.ts";
import type { Sight } from "./sight.ts";
import { cellsUnder, colourOf, hashOf, placeOf } from "./sketch.ts";

const NUMBER = /-?\d+(?:[.,]\d+)?/g;
const CLOCK = /\d+(?::\d\d)+/g;
/** A reader may take two labels for one, or not. */
const AFTER_NUMBER = /(?<=\d)\s+(?=\p{L}.*\d)/u;
const WORD = /\p{L}{3}|\p{Lo}/u;
/** Up to here each whole number is a state of its own. Beyond, they are told apart by this factor. */
const NUMBERS = { exact: 16, factor: 1.06 };
const MOST_VALUES = 200;
/** With this many values, one more is worth half as much. The user has chosen what is watched. */
const MANY = { value: 60, number: 20, text: 30, picture: 10, remembered: 8 };
/** What changes in more than this share of the pauses in which it is seen moves by itself. */
const RESTLESS_SHARE = 0.3;
const STEADY_SHARE = 0.5;

export type Source = keyof typeof MANY;

/** One thing that is so: a text is shown, a number has a value, the picture looks a certain way. */
export interface Fact {
  source: Source;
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
  readonly #many: number;

  constructor(source: Source) {
    this.#many = MANY[source];
  }

  add({ name, value }: Pick<Fact, "name" | "value">): void {
    this.values.add(`${name}=${value}`);
    if (typeof value === "number") [this.least, this.most] = [Math.min(this.least, value), Math.max(this.most, value)];
  }

  /** Faults gather at the ends of a range. */
  weightOf(value: Fact["value"]): number {
    const weight = 1 / (1 + this.values.size / this.#many);
    return value === this.least || value === this.most ? Math.sqrt(weight) : weight;
  }
}

export class Scene {
  readonly id: number;
  /** Whether more of it may move by itself than is known to. */
  isUnsettled = true;
  /** How often it has been left alone, and how many moves have since changed nothing but its picture. */
  pauses = 0;
  flickers = 0;
  /** Whether so much of it moves by itself that its picture tells little, and how many bursts it has had. */
  isLively = false;
  bursts = 0;
  /** The things that a move has changed without leaving it. Other values are only left over from elsewhere. */
  readonly own: Set<string> = new Set();
  readonly #phrases: Set<string>;
  readonly #colours: Set<number>;
  readonly #ranges = new Map<string, Range>();
  /** For each thing, in how many pauses it was seen, and in how many it changed. */
  readonly #alone = new Map<string, { seen: number; changed: number }>();
  /** For each move, the facts under which it has been made. */
  readonly #tried = new Map<string, Set<string>>();
  /** Where a clock or the like has ever been. Its width varies, and the picture must not seem to change with that. */
  readonly #tickingCells = new Set<number>();
  #hasMovingColours = false;

  constructor(id: number, sight: Sight) {
    this.id = id;
    this.#phrases = phrasesOf(sight);
    this.#colours = widerColoursOf(sight);
  }

  /** From 0 to 1. Words decide, where there are any. */
  likeness(sight: Sight): number {
    const phrases = phrasesOf(sight);
    return phrases.size + this.#phrases.size > 0
      ? overlap(phrases, this.#phrases)
      : overlap(widerColoursOf(sight), this.#colours);
  }

  /** What a sight shows, and what it lacks of the scene's first, but for what moves by itself. */
  factsOf(sight: Sight): Fact[] {
    const ticking = sight.lines.filter(({ text }) =>
      text.search(CLOCK) !== -1 || this.#isRestless(`number ${phraseOf(text)}`)
    );
    if (sight.sketch) cellsUnder(sight.sketch, ticking).forEach((cell) => this.#tickingCells.add(cell));
    const marks = [...sight.sketch?.marks ?? []].filter((mark) => !this.#tickingCells.has(placeOf(mark)));
    const wider = widerColoursOf(sight);
    // Particles have many colours, and a rare one is seldom seen in a pause.
    const isSpeck = (colour: number): boolean =>
      this.#hasMovingColours && !wider.has(colour) && !this.#alone.has(`colour ${colour}`);
    const steady = marks.filter((mark) => !this.#isRestless(`colour ${colourOf(mark)}`) && !isSpeck(colourOf(mark)));
    this.isLively = steady.length < STEADY_SHARE * (sight.sketch?.marks.size ?? 0);
    const shown = [...this.#readings(sight)].filter(([name]) => !this.#isRestless(name));
    return [...shown, ["picture", hashOf(steady)] as const].map(([name, value]) => {
      const source = /^[a-z]+/.exec(name)![0] as Source;
      const fact = { source, name, value, range: this.rangeOf(source, source === "text" ? source : name) };
      fact.range.add(fact);
      return fact;
    });
  }

  rangeOf(source: Source, name: string = source): Range {
    return this.#ranges.get(name) ?? this.#ranges.set(name, new Range(source)).get(name)!;
  }

  /** Learns what has changed while nothing was done. */
  notePause(before: Sight, after: Sight): void {
    const [one, other] = [this.#readings(before), this.#readings(after)];
    const [marks, later] = [before, after].map(({ sketch }) => sketch?.marks ?? new Set<number>());
    const changed = new Set([
      ...[...one.keys(), ...other.keys()].filter((name) => one.get(name) !== other.get(name)),
      ...[...marks, ...later].filter((it) => marks.has(it) !== later.has(it)).map((it) => `colour ${colourOf(it)}`),
    ]);
    [this.pauses, this.flickers] = [this.pauses + 1, 0];
    this.isUnsettled = [...changed].some((name) => !this.#alone.get(name)?.changed);
    this.#hasMovingColours ||= [...changed].some((name) => name.startsWith("colour"));
    const colours = [...coloursOf(before), ...coloursOf(after)].map((colour) => `colour ${colour}`);
    for (const name of new Set([...one.keys(), ...other.keys(), ...colours])) {
      const earlier = this.#alone.get(name) ?? { seen: 0, changed: 0 };
      this.#alone.set(name, { seen: earlier.seen + 1, changed: earlier.changed + Number(changed.has(name)) });
    }
  }

  noteTried(id: string, facts: string[]): void {
    const tried = this.#tried.get(id) ?? this.#tried.set(id, new Set()).get(id)!;
    facts.forEach((fact) => tried.add(fact));
  }

  hasTried(id: string, fact: string): boolean {
    return this.#tried.get(id)?.has(fact) === true;
  }

  #isRestless(name: string): boolean {
    const { seen = 0, changed = 0 } = this.#alone.get(name) ?? {};
    return changed > RESTLESS_SHARE * seen;
  }

  #readings(sight: Sight): Map<string, Fact["value"]> {
    const readings = new Map<string, Fact["value"]>();
    const phrases = phrasesOf(sight);
    for (const phrase of phrases) readings.set(`text ${phrase}`, "shown");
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

/** Those that more than one cell has. */
function widerColoursOf({ sketch }: Sight): Set<number> {
  const seen = new Set<number>();
  return new Set([...sketch?.marks ?? []].map(colourOf).filter((colour) => seen.size === seen.add(colour).size));
}

function overlap<T>(one: Set<T>, other: Set<T>): number {
  const shared = [...one].filter((item) => other.has(item)).length;
  return one.size + other.size === 0 ? 1 : shared / (one.size + other.size - shared);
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
