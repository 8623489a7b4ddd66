const WITHIN_MS = 5000;
const MOST_KEPT = 10_000;

/** A server often says the same on its network console as in its own output. That is one event, not two. */
export class Repeats {
  /** By what was said, the oldest first: on which side, how often without a repeat, and when last. */
  readonly #unpaired = new Map<string, { isConsole: boolean; count: number; at: number }>();

  /** Whether the other side has just had the same match. Each match stands for one repeat. */
  isRepeat(channel: string, { groups, input }: RegExpExecArray, isConsole: boolean, now = performance.now()): boolean {
    for (const [key, { at }] of this.#unpaired) {
      if (now - at <= WITHIN_MS && this.#unpaired.size < MOST_KEPT) break;
      this.#unpaired.delete(key);
    }
    // The two sides may write the time in front of a line in different ways.
    const key = JSON.stringify([channel, groups ?? input.replace(/^\P{L}+/u, "")]);
    const earlier = this.#unpaired.get(key) ?? { isConsole, count: 0 };
    const isRepeat = earlier.isConsole !== isConsole;
    const count = earlier.count + (isRepeat ? -1 : 1);
    this.#unpaired.delete(key);
    if (count > 0) this.#unpaired.set(key, { isConsole: earlier.isConsole, count, at: now });
    return isRepeat;
  }
}
