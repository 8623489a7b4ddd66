/** Random choices that a seed repeats. The generator is Mulberry32. */
export class Chance {
  #state: number;

  constructor(seed: number) {
    this.#state = seed % 2 ** 32 ^ Math.floor(seed / 2 ** 32);
  }

  /** From 0 to below 1. */
  next(): number {
    let bits = this.#state = this.#state + 0x6d2b79f5 | 0;
    bits = Math.imul(bits ^ bits >>> 15, bits | 1);
    bits ^= bits + Math.imul(bits ^ bits >>> 7, bits | 61);
    return ((bits ^ bits >>> 14) >>> 0) / 2 ** 32;
  }

  /** A whole number from 0 to below `limit`. */
  below(limit: number): number {
    return Math.floor(this.next() * limit);
  }

  pick<T>(items: readonly T[], weightOf: (item: T) => number = () => 1): T {
    const weights = items.map(weightOf);
    let left = this.next() * weights.reduce((sum, weight) => sum + weight, 0);
    return items.find((_, at) => (left -= weights[at]) < 0) ?? items.at(-1)!;
  }
}
