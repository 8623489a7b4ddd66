// One screen of a game, such as a menu or a level, and what has been learnt of it.
import { type Fact, Range, type Source } from "./fact.ts";
import { labelOf, type Move, type Outcome } from "./move.ts";
import { chosenPhrasesOf, isClock, numbersIn, phrasesOf, readingsOf, sourceOf } from "./readings.ts";
import { Shapes } from "./shapes.ts";
import type { Sight } from "./sight.ts";
import { cellsUnder, colourOf, coloursOf, hashOf, placeOf, widerColoursOf } from "./sketch.ts";

/** What changes in more than this share of the pauses in which it is seen moves by itself. */
const RESTLESS_SHARE = 0.3;
const STEADY_SHARE = 0.5;
const MOST_SHAPES = 6;

/** What a sight shows of its scene, but for what moves by itself. */
export interface State {
  /** The first says which scene it is. */
  facts: Fact[];
  /** Which item of a menu is chosen, or is under the pointer. */
  highlight: Fact;
  /** The same only for pictures that are alike everywhere. */
  picture: string;
}

export class Scene {
  readonly id: number;
  /** Whether more of it may move by itself than is known to. */
  isUnsettled = true;
  /** How often it has been left alone, and how many moves have since changed nothing but its picture. */
  pauses = 0;
  flickers = 0;
  /** Whether so much of it moves by itself that its picture tells little, and how many moves it has had without a look. */
  isLively = false;
  blindMoves = 0;
  /** Whether a click on a label has done something here, and whether a key has chosen an item. */
  isClickable = false;
  isMenu = false;
  /** The things that a move has changed without leaving it. Other values are only left over from elsewhere. */
  readonly own: Set<string> = new Set();
  readonly #first: Sight;
  readonly #phrases: Set<string>;
  readonly #colours: Set<number>;
  readonly #shapes: Shapes;
  readonly #ranges = new Map<string, Range>();
  /** For each thing, in how many pauses it was seen, and in how many it changed. */
  readonly #alone = new Map<string, { seen: number; changed: number }>();
  /** Where a clock or the like has ever been. Its width varies, and the picture must not seem to change with that. */
  readonly #tickingCells = new Set<number>();
  #hasMovingColours = false;

  constructor(id: number, sight: Sight) {
    [this.id, this.#first, this.#shapes] = [id, sight, new Shapes(sight)];
    [this.#phrases, this.#colours] = [phrasesOf(sight), widerColoursOf(sight.sketch)];
  }

  /** From 0 to 1. Words decide, where there are any. */
  likeness(sight: Sight): number {
    const phrases = phrasesOf(sight);
    return phrases.size + this.#phrases.size > 0
      ? overlap(topicsOf(phrases), topicsOf(this.#phrases))
      : overlap(widerColoursOf(sight.sketch), this.#colours);
  }

  stateOf(sight: Sight): State {
    const read = [...readingsOf(sight, this.#phrases)].filter(([name]) => !this.#isRestless(name)).map((
      [name, value],
    ) => this.rangeOf(sourceOf(name), sourceOf(name) === "text" ? undefined : name).fact(name, value));
    const [first, marks] = [this.#first, sight].map((it) => this.#steadyMarks(it));
    this.isLively = marks.size < STEADY_SHARE * (sight.sketch?.marks.size ?? 0);
    const counters = sight.lines.filter((line) =>
      numbersIn(line).some((name) => this.rangeOf("number", name).size > 1)
    );
    const shapes = this.#shapes.in(sight, marks, first, counters);
    const things = shapes.filter((it) => !it.isHighlight).slice(0, MOST_SHAPES);
    const chosen = [...shapes.filter((it) => it.isHighlight).map(({ id }) => id), ...chosenPhrasesOf(sight)];
    return {
      facts: [
        this.rangeOf("scene").fact("scene", `${this.id}`),
        ...read,
        ...things.map(({ id }) => this.rangeOf("picture").fact(`picture ${this.id} ${id}`, "shown")),
      ],
      highlight: this.rangeOf("highlight").fact(`highlight ${this.id}`, chosen.join()),
      picture: hashOf(marks),
    };
  }

  rangeOf(source: Source, name: string = source): Range {
    return this.#ranges.get(name) ?? this.#ranges.set(name, new Range(source)).get(name)!;
  }

  /** Learns from a move that was made here, and from the facts that it has changed. */
  noteMove(move: Move, outcome: Outcome, changed: Fact[], isNew: boolean): void {
    const isRead = changed.some(({ source }) => source !== "picture");
    changed.forEach(({ name }) => this.own.add(name));
    if (isNew && !isRead && (outcome === "state" || outcome === "picture")) this.flickers++;
    this.isClickable ||= labelOf(move) !== undefined && (isRead || outcome === "scene");
    this.isMenu ||= move.kind === "key" && outcome === "highlight";
  }

  /** Learns what has changed while nothing was done. */
  notePause(before: Sight, after: Sight): void {
    const [one, other] = [before, after].map((sight) => readingsOf(sight, this.#phrases));
    const [marks, later] = [before, after].map(({ sketch }) => sketch?.marks ?? new Set<number>());
    const changed = new Set([
      ...[...one.keys(), ...other.keys()].filter((name) => one.get(name) !== other.get(name)),
      ...[...marks, ...later].filter((it) => marks.has(it) !== later.has(it)).map((it) => `colour ${colourOf(it)}`),
    ]);
    [this.pauses, this.flickers] = [this.pauses + 1, 0];
    this.isUnsettled = [...changed].some((name) => !this.#alone.get(name)?.changed);
    this.#hasMovingColours ||= [...changed].some((name) => name.startsWith("colour"));
    const colours = [...coloursOf(before.sketch), ...coloursOf(after.sketch)].map((colour) => `colour ${colour}`);
    for (const name of new Set([...one.keys(), ...other.keys(), ...colours])) {
      const earlier = this.#alone.get(name) ?? { seen: 0, changed: 0 };
      this.#alone.set(name, { seen: earlier.seen + 1, changed: earlier.changed + Number(changed.has(name)) });
    }
  }

  #steadyMarks({ lines, sketch }: Sight): Set<number> {
    if (sketch === undefined) return new Set();
    const ticking = lines.filter((line) => isClock(line) || numbersIn(line).some((name) => this.#isRestless(name)));
    cellsUnder(sketch, ticking).forEach((cell) => this.#tickingCells.add(cell));
    const wider = widerColoursOf(sketch);
    // Particles have many colours, and a rare one is seldom seen in a pause.
    const isSpeck = (colour: number): boolean =>
      this.#hasMovingColours && !wider.has(colour) && !this.#alone.has(`colour ${colour}`);
    const steady = new Set([...coloursOf(sketch)].filter((it) => !this.#isRestless(`colour ${it}`) && !isSpeck(it)));
    return new Set([...sketch.marks].filter((it) => !this.#tickingCells.has(placeOf(it)) && steady.has(colourOf(it))));
  }

  #isRestless(name: string): boolean {
    const { seen = 0, changed = 0 } = this.#alone.get(name) ?? {};
    return changed > RESTLESS_SHARE * seen;
  }
}

/** "Sound: on" and "Sound: off" have one topic. */
function topicsOf(phrases: Set<string>): Set<string> {
  return new Set([...phrases].map((phrase) => phrase.replace(/:.*/, "")));
}

function overlap<T>(one: Set<T>, other: Set<T>): number {
  const shared = [...one].filter((item) => other.has(item)).length;
  return one.size + other.size === 0 ? 1 : shared / (one.size + other.size - shared);
}
