import FakeTimers from "@sinonjs/fake-timers";
import { waitFor } from "./wait.ts";

const STEP_MS = 25;

/**
 * Stops `setTimeout` and `performance.now` for the code under test, for `using`. Sockets, files and `waitFor` go on
 * in real time. `Date` stops only if it is named, since the times of files are compared with it.
 */
export class FakeClock {
  readonly #clock;

  constructor(...more: "Date"[]) {
    this.#clock = FakeTimers.install({
      now: Date.now(),
      toFake: ["setTimeout", "clearTimeout", "performance", ...more],
    });
  }

  /** Moves the clock, and runs the timers that fall due. */
  advance(milliseconds: number) {
    this.#clock.tick(milliseconds);
  }

  /** Like `waitFor`, and moves the clock a little before each look, for work that mixes timers with real I/O. */
  advanceUntil<T>(what: string | (() => string), probe: () => T) {
    return waitFor(what, () => (this.advance(STEP_MS), probe()), undefined, 1);
  }

  [Symbol.dispose]() {
    this.#clock.uninstall();
  }
}
