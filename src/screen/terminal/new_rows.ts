/** Tells which rows of a terminal are new. One that has only moved, or was drawn again as it stood, is not. */
export class NewRows {
  readonly #onNew: (text: string) => void;
  /** How often each text is known to be on the screen. */
  #known = new Map<string, number>();

  constructor(onNew: (text: string) => void) {
    this.#onNew = onNew;
  }

  /** Takes all the rows as they are now. */
  compare(rows: readonly string[]): void {
    const now = new Map<string, number>();
    for (const text of rows) {
      this.leave(text);
      now.set(text, (now.get(text) ?? 0) + 1);
    }
    this.#known = now;
  }

  /** Takes a row that scrolls away, which may have come and gone between two comparisons. */
  leave(text: string): void {
    const count = this.#known.get(text) ?? 0;
    if (count > 0) this.#known.set(text, count - 1);
    else if (text !== "") this.#onNew(text);
  }
}
