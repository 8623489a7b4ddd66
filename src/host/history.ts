/** The newest entries of a stream, bounded in number and in total size. */
export class History<T extends { cursor: number; size: number }> {
  readonly #slots: (T | undefined)[] = [];
  readonly #capacity: number;
  #first = 0;
  #next = 0;
  #size = 0;
  /** The cursor of the newest entry that is no longer held. */
  forgotten = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** Adds an entry, and forgets the oldest while all together are larger than `budget`. The newest always stays. */
  add(entry: T, budget: number): void {
    if (this.#next - this.#first === this.#capacity) this.#forgetOldest();
    this.#slots[this.#next++ % this.#capacity] = entry;
    this.#size += entry.size;
    while (this.#size > budget && this.#next - this.#first > 1) this.#forgetOldest();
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
    this.#size -= size;
  }
}
