const SECONDS_IN_A_ROW = 3;

/** Tells the channels that emit all the time, such as a game's tick, whose events follow from no call. */
export class SteadyChannels {
  readonly #runs = new Map<string, { second: number; length: number }>();

  has(channel: string): boolean {
    return this.#runs.get(channel)?.length === SECONDS_IN_A_ROW;
  }

  /** Notes an event that no call accounts for, and says whether it has shown its channel to be steady. */
  noteSpare(channel: string): boolean {
    const second = Math.floor(Date.now() / 1000);
    const run = this.#runs.get(channel);
    if (run?.second === second) return false;
    this.#runs.set(channel, { second, length: run?.second === second - 1 ? run.length + 1 : 1 });
    return this.has(channel);
  }
}
