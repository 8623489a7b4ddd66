import { delay } from "../system/delay.ts";

const LONGEST_REST_MS = 2000;

/** Has all pages take turns at a job, with a rest after each, so that together they get only a share of the host's time. */
export class Pace {
  #rested: Promise<unknown> = Promise.resolve();

  /** Runs `work` in its turn. `restAfter` is given the milliseconds that it took. */
  run<T>(work: () => Promise<T>, restAfter: (tookMs: number) => number): Promise<T> {
    let began = 0;
    const done = this.#rested.then(() => {
      began = performance.now();
      return work();
    });
    const rest = (): Promise<void> => delay(Math.min(restAfter(performance.now() - began), LONGEST_REST_MS));
    this.#rested = done.then(rest, rest);
    return done;
  }
}
