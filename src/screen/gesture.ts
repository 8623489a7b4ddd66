import type { GameClock } from "../game/game_clock.ts";
import type { Point } from "../picture/picture.ts";
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import type { Waiters } from "../service/waiters.ts";
import type { Chord } from "../text/key_names.ts";
import type { Button, Pointer, Screen } from "./screen.ts";
import { MOTION_STEP_MS } from "./timings.ts";

// Toolkits begin a drag only after several moves.
const DRAG_STEPS = 8;

/** One call's use of the keys and the pointer. All that goes down does so in `#whileDown`, which lets it go again. */
export class Gesture {
  /** Whether a key or a button was let go before its time. */
  wasCutShort = false;
  /** Whether a point was given to a game that may not follow points. */
  mayHaveMissed = false;
  /** Runs at the end of each press or click, before it is let go. */
  beforeRelease?: () => Promise<void>;
  readonly #screen: Screen;
  readonly #clock: GameClock;
  readonly #call: Call;
  readonly #holds: Waiters;

  /** Waking `holds` ends a long press early. */
  constructor(screen: Screen, clock: GameClock, call: Call, holds: Waiters) {
    this.#screen = screen;
    this.#clock = clock;
    this.#call = call;
    this.#holds = holds;
  }

  async press(chords: Chord[], holdMs: number): Promise<void> {
    for (const [index, chord] of chords.entries()) {
      try {
        await this.holding(chord, () => this.#hold(holdMs));
      } catch (error) {
        if (index === 0 || !(error instanceof HostError)) throw error;
        throw new HostError(error.kind, `after ${index} of ${chords.length} keys, ${error.message}`);
      }
      await this.#stroke();
    }
  }

  async type(text: string): Promise<void> {
    const typing = new AbortController();
    this.#call.onCancel(() => typing.abort());
    await this.#screen.type(text, typing.signal);
  }

  /** Does `work` while the keys are down. */
  holding([key, ...rest]: Chord, work: () => Promise<void>): Promise<void> {
    if (key === undefined) return work();
    return this.#whileDown((isDown) => this.#screen.key(key, isDown), () => this.holding(rest, work));
  }

  /** Many games take a click for what was under the pointer a frame earlier, so they get that frame. */
  async moveTo(point: Point): Promise<void> {
    await this.#pointer.moveTo(point);
    this.mayHaveMissed = this.#pointer.isTaken;
    await this.#stroke();
  }

  async moveBy(distance: Point): Promise<void> {
    await this.#pointer.moveBy(distance);
    await this.#stroke();
  }

  async click(button: Button, count: number, holdMs: number): Promise<void> {
    for (let done = 0; done < count; done++) {
      await this.#whileDown((isDown) => this.#pointer.button(button, isDown), () => this.#hold(holdMs));
      await this.#stroke();
    }
  }

  async drag(button: Button, from: Point, to: Point): Promise<void> {
    await this.moveTo(from);
    await this.#whileDown((isDown) => this.#pointer.button(button, isDown), async () => {
      await this.#stroke();
      for (let step = 1; step <= DRAG_STEPS; step++) {
        const along = (side: "x" | "y"): number => Math.round(from[side] + (to[side] - from[side]) * step / DRAG_STEPS);
        await this.#pointer.moveTo({ x: along("x"), y: along("y") });
        await this.#clock.pass(MOTION_STEP_MS, this.#call);
      }
      await this.#stroke();
    });
  }

  async scroll(notches: number): Promise<void> {
    for (let done = 0; done < Math.abs(notches); done++) {
      await this.#pointer.scroll(notches > 0 ? "down" : "up");
      await this.#clock.pass(MOTION_STEP_MS, this.#call);
    }
  }

  get #pointer(): Pointer {
    return this.#screen.pointer!;
  }

  async #stroke(): Promise<void> {
    await this.#clock.pass(this.#screen.strokeMs, this.#call);
  }

  async #hold(holdMs: number): Promise<void> {
    await this.#stroke();
    const left = holdMs - this.#screen.strokeMs;
    this.wasCutShort ||= left > 0 && await this.#clock.pass(left, this.#call, this.#holds);
    if (!this.wasCutShort) await this.beforeRelease?.();
  }

  async #whileDown(set: (isDown: boolean) => Promise<void>, work: () => Promise<void>): Promise<void> {
    this.#call.throwIfCancelled();
    await set(true);
    try {
      await work();
    } finally {
      await set(false);
    }
  }
}
