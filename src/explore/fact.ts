// One thing that is so in a game: a text is shown, a number has a value, a shape is in the picture.

/** With this many values, one more is worth half as much. */
const MANY = { scene: 1000, value: 40, number: 120, text: 40, picture: 12, highlight: 6, remembered: 6 };

export type Source = keyof typeof MANY;

export interface Fact {
  source: Source;
  /** What it is about. */
  name: string;
  value: string | number;
  /** Its name and its value. */
  id: string;
  range: Range;
}

/** All that has been seen of one thing, or of like things. The more that is, the less one more is worth. */
export class Range {
  readonly #source: Source;
  readonly #ids = new Set<string>();
  #least = Infinity;
  #most = -Infinity;

  constructor(source: Source) {
    this.#source = source;
  }

  get size(): number {
    return this.#ids.size;
  }

  /** Takes note of a fact, and gives it. */
  fact(name: string, value: Fact["value"]): Fact {
    const id = `${name}=${value}`;
    this.#ids.add(id);
    if (typeof value === "number") {
      [this.#least, this.#most] = [Math.min(this.#least, value), Math.max(this.#most, value)];
    }
    return { source: this.#source, name, value, id, range: this };
  }

  /** Faults gather at the ends of a range. */
  weightOf(value: Fact["value"]): number {
    const weight = 1 / (1 + this.size / MANY[this.#source]);
    return value === this.#least || value === this.#most ? Math.sqrt(weight) : weight;
  }
}
