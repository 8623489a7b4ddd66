import type { GameClock } from "../game/game_clock.ts";
import type { Point } from "../picture/picture.ts";
import type { Call } from "../service/call.ts";
import type { HostError } from "../service/host_error.ts";
import type { Waiters } from "../service/waiters.ts";
import type { Chord } from "../text/key_names.ts";
import type { Button, Closed, Pace, Screen } from "./screen.ts";
import { CHARACTER_ALLOWANCE_MS, CLOSING_MS, INTAKE_MS, MOTION_STEP_MS, PING_GAP_MS, STROKE_MS } from "./timings.ts";
import { type Condition, watch } from "./watch.ts";

// Toolkits begin a drag only after several moves.
const DRAG_STEPS = 8;

/** How the run of the game ended. */
export interface Ending {
  reason: HostError;
  /** Whether its exit code was 0. */
  isClean: boolean;
}

/**
 * One call's use of the keys and the pointer. All that goes down does so in `#whileDown`, which lets it go again.
 * The time that its steps take is added to the call's deadline, which is left to bound a step that stalls.
 */
export class Gesture {
  /** Whether a key or a button was let go before its time. */
  wasCutShort = false;
  /** Whether a point was given to a game that may not follow points. */
  mayHaveMissed = false;
  /** How far a list of keys has come, for an error: "after 2 of 5 keys". */
  progress?: string;
  typingHint?: string;
  /** Runs at the end of each press or click, before it is let go. */
  beforeRelease?: () => Promise<void>;
  /** How much of `settle` the last hold of a paused game has used up, by lasting until the game had read it. */
  overrunMs = 0;
  readonly screen: Screen;
  readonly clock: GameClock;
  readonly #call: Call;
  readonly #holds: Waiters;
  readonly #stop = new AbortController();
  /** Whether the game runs only for this input, so that every wait costs it time. An engine always counts so. */
  readonly #isPaused: boolean;
  readonly #spareMs: number;
  #ending?: Ending;

  /** Waking `holds` ends a long press early. */
  constructor(screen: Screen, clock: GameClock, call: Call, holds: Waiters, settleMs = 0) {
    this.screen = screen;
    this.clock = clock;
    this.#call = call;
    this.#holds = holds;
    this.#isPaused = clock.isHeld || clock.countsFrames === true;
    this.#spareMs = Math.max(0, settleMs - INTAKE_MS);
    call.onCancel((reason) => this.#stop.abort(reason));
  }

  /** Aborts when the call or the game is over. */
  get signal(): AbortSignal {
    return this.#stop.signal;
  }

  /** Takes the news that the game has ended. What is left of the input then fails, and is not sent. */
  gameEnded(ending: Ending): void {
    this.#ending = ending;
    this.#stop.abort(ending.reason);
  }

  press(chords: Chord[], holdMs: number): Promise<void> {
    return this.lasting(chords.length, holdMs, async () => {
      for (const [index, chord] of chords.entries()) {
        if (index > 0) this.progress = `after ${index} of ${chords.length} keys`;
        // From the second key on, the game must have seen the one before go up.
        const paces = { down: index === 0 ? this.#paceOf(holdMs) : undefined, up: this.#paceOf(holdMs) };
        await this.holding(chord, () => this.#hold(holdMs), paces);
        await this.stayUp(index === chords.length - 1);
      }
    });
  }

  async type(text: string): Promise<void> {
    this.#call.postponeExpiry(text.length * (CHARACTER_ALLOWANCE_MS + 2 * this.screen.strokeMs));
    await this.step(async () => {
      this.typingHint = await this.screen.type(text, this.signal) ?? undefined;
    });
  }

  /** Does `work` while the keys are down. */
  holding([key, ...rest]: Chord, work: () => Promise<void>, paces: { down?: Pace; up?: Pace } = {}): Promise<void> {
    if (key === undefined) return work();
    return this.#whileDown(
      (isDown) => this.screen.key(key, isDown, this.signal, isDown ? paces.down : paces.up),
      () => this.holding(rest, work, paces),
    );
  }

  /** Many games take a click for what was under the pointer a frame earlier, so they get that frame. */
  async moveTo(point: Point): Promise<void> {
    await this.step(() => this.screen.pointer.moveTo(point, this.#movePace));
    this.mayHaveMissed = this.screen.pointer.isTaken;
    await this.#stroke();
  }

  async moveBy(distance: Point): Promise<void> {
    await this.step(() => this.screen.pointer.moveBy(distance, this.signal, this.#movePace));
    await this.stayUp(true);
  }

  click(button: Button, count: number, holdMs: number): Promise<void> {
    const down = count === 2 || count === 3 ? "quick" : undefined;
    const up = this.#paceOf(holdMs) ?? down;
    return this.lasting(count, holdMs, async () => {
      for (let done = 0; done < count; done++) {
        await this.#whileDown(
          (isDown) => this.screen.pointer.button(button, isDown, isDown ? down : up),
          () => this.#hold(holdMs),
        );
        await this.stayUp(done === count - 1);
      }
    });
  }

  async drag(button: Button, from: Point, to: Point): Promise<void> {
    await this.moveTo(from);
    await this.#whileDown((isDown) => this.screen.pointer.button(button, isDown), async () => {
      await this.#stroke();
      for (let step = 1; step <= DRAG_STEPS; step++) {
        const along = (side: "x" | "y"): number => Math.round(from[side] + (to[side] - from[side]) * step / DRAG_STEPS);
        await this.step(() => this.screen.pointer.moveTo({ x: along("x"), y: along("y") }));
        await this.#pass(MOTION_STEP_MS);
      }
      await this.#stroke();
      this.signal.throwIfAborted();
    });
  }

  async scroll(notches: number): Promise<void> {
    for (let done = 0; done < Math.abs(notches); done++) {
      await this.step(() => this.screen.pointer.scroll(notches > 0 ? "down" : "up"));
      await this.#pass(MOTION_STEP_MS);
    }
  }

  /** Asks the window to close. If it goes, the game gets the time to exit, which a paused one would otherwise lack. */
  async close(): Promise<Closed> {
    const screen = this.screen;
    const asked = await this.step(() => screen.askToClose!());
    const game = { screen, clock: this.clock, isOver: () => this.#ending !== undefined };
    const isGone: Condition = ({ frame }) => frame === undefined;
    this.#call.postponeExpiry(CLOSING_MS.window + CLOSING_MS.game);
    await this.timed(async () => await screen.drain?.());
    if ((await watch(this.#call, { ...game, withinMs: CLOSING_MS.window, until: isGone })).matched) {
      await watch(this.#call, { ...game, withinMs: CLOSING_MS.game, until: (state) => !isGone(state) });
    }
    return asked;
  }

  /** Sends a piece of input, unless the call or the game is over. */
  async step<T>(send: () => Promise<T>): Promise<T> {
    this.signal.throwIfAborted();
    return await this.timed(send);
  }

  /** Adds the time that `work` takes to the call's deadline. */
  async timed<T>(work: () => Promise<T>): Promise<T> {
    const began = performance.now();
    const result = await work();
    this.#call.postponeExpiry(performance.now() - began);
    return result;
  }

  /** Does `work`, which is a number of presses, as one that a client who leaves may not stay for. */
  lasting(presses: number, holdMs: number, work: () => Promise<void>): Promise<void> {
    const { outermost } = this.#call;
    return outermost.holds?.during(outermost, presses * Math.max(holdMs, this.screen.strokeMs), work) ?? work();
  }

  /** Lets time pass, unless the game ends or the manifest is reloaded. */
  async keepDown(milliseconds: number): Promise<void> {
    const wasWoken = this.#ending !== undefined || await this.#pass(milliseconds, this.#holds);
    // A game may quit at a key that is held. One that crashes under it has not had its input.
    if (wasWoken) this.throwIfCrashed();
    this.wasCutShort ||= wasWoken && this.#ending === undefined;
  }

  throwIfCrashed(): void {
    if (this.#ending?.isClean === false) throw this.#ending.reason;
  }

  /** After its last input a paused game runs on in any case, which counts. */
  async stayUp(isLast: boolean): Promise<void> {
    await this.#pass(this.screen.strokeMs - (isLast && this.#isPaused ? INTAKE_MS : 0));
  }

  get #movePace(): Pace | undefined {
    return this.#isPaused ? "quick" : undefined;
  }

  /** A tap lasts until the game has seen it. A paused game's hold is timed by `#hold` alone. */
  #paceOf(holdMs: number): Pace | undefined {
    return this.#isPaused && holdMs > 0 ? "exact" : undefined;
  }

  async #stroke(): Promise<void> {
    await this.#pass(this.screen.strokeMs);
  }

  #pass(milliseconds: number, early?: Waiters): Promise<boolean> {
    this.#call.postponeExpiry(milliseconds);
    return this.clock.pass(milliseconds, this.#call, early);
  }

  async #hold(holdMs: number): Promise<void> {
    const { screen, clock } = this;
    const isExact = this.#paceOf(holdMs) === "exact";
    // Whoever has raised `screen.tap` has a game that misses anything shorter.
    const leastMs = isExact && screen.strokeMs <= STROKE_MS ? Math.min(screen.strokeMs, holdMs) : screen.strokeMs;
    const [began, lengthMs] = [clock.now(), Math.max(leastMs, holdMs)];
    const read = isExact ? this.#untilRead(lengthMs + this.#spareMs) : undefined;
    await this.#pass(leastMs);
    if (holdMs > leastMs && !this.wasCutShort) await this.keepDown(began + holdMs - clock.now());
    if (read !== undefined && !this.wasCutShort && this.#ending === undefined) {
      const endedAt = clock.now();
      const readAt = await this.timed(() => read);
      if (readAt > endedAt) await this.#pass(Math.min(readAt + PING_GAP_MS, endedAt + this.#spareMs) - clock.now());
      this.overrunMs = clock.now() - endedAt;
    }
    if (!this.wasCutShort && this.beforeRelease !== undefined) await this.timed(this.beforeRelease);
  }

  /** A game whose frames are longer than a hold would find it down and up at once. Gives when it has read the press. */
  async #untilRead(withinMs: number): Promise<number> {
    const isRead = await this.screen.idle?.(withinMs).catch(() => false);
    return isRead ? this.clock.now() : -Infinity;
  }

  async #whileDown(set: (isDown: boolean) => Promise<void>, work: () => Promise<void>): Promise<void> {
    await this.step(() => set(true));
    try {
      await work();
    } finally {
      await this.timed(() => set(false));
    }
  }
}
