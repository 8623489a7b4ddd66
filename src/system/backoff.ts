/** The waits between attempts: each is twice the one before, up to a longest. */
export class Backoff {
  readonly #firstMs: number;
  readonly #longestMs: number;
  #attempts = 0;

  constructor(firstMs: number, longestMs: number) {
    this.#firstMs = firstMs;
    this.#longestMs = longestMs;
  }

  /** How many waits `next` has given since the last `reset`. */
  get attempts(): number {
    return this.#attempts;
  }

  /** The wait that `next` will give, in milliseconds. */
  get upcoming(): number {
    return Math.min(this.#firstMs * 2 ** this.#attempts, this.#longestMs);
  }

  next(): number {
    const wait = this.upcoming;
    this.#attempts++;
    return wait;
  }

  reset(): void {
    this.#attempts = 0;
  }
}
