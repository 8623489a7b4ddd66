/** The newest entries of a stream, up to a number. */
export class History<T extends { cursor: number; size: number }> {
  readonly #slots: (T | undefined)[] = [];
  readonly #capacity: number;
  #first = 0;
  #next = 0;
  /** Of all the entries together. */
  size = 0;
  /** The cursor of the newest entry that is no longer held. */
  forgotten = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  add(entry: T): void {
    if (this.#next - this.#first === this.#capacity) this.#forgetOldest();
    this.#slots[this.#next++ % this.#capacity] = entry;
    this.size += entry.size;
  }

  /** Forgets the oldest while all together are larger than `budget`, but keeps the newest `kept`. */
  trim(budget: number, kept: number): void {
    while (this.size > budget && this.#next - this.#first > kept) this.#forgetOldest();
  }

  /** The entries after a cursor, oldest first. */
  after(cursor: number): T[] {
    const found: T[] = [];
    for (let at = this.#next - 1; at >= this.#first; at--) {
      const entry = this.#slots[at % this.#capacity]!;
      if (entry.cursor <= cursor) break;
      found.push(entry);
    }
    return found.reverse();
  }

  #forgetOldest(): void {
    const slot = this.#first++ % this.#capacity;
    const { cursor, size } = this.#slots[slot]!;
    this.#slots[slot] = undefined;
    this.forgotten = cursor;
    this.size -= size;
  }
}
