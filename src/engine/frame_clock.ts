import type { GameClock } from "../game/game_clock.ts";
import { Call } from "../service/call.ts";
import { TIME_SLACK_MS } from "../service/game_wait.ts";
import { Waiters } from "../service/waiters.ts";
import { delay } from "../system/delay.ts";
import type { JsonObject } from "../text/json.ts";
import type { Probe } from "./probe.ts";

/** The real time after which a probe answers in the middle of a long step, so that others get their turn. */
const BUDGET_MS = 100;
/** A game in real time that is further behind than this does not catch up. */
const MOST_LAG_MS = 100;
/** Frames count against no call's deadline. What bounds them is the time after which one is a hang. */
const DAY_MS = 24 * 3600 * 1000;

/** Where the game stands. */
export interface Moment {
  frame: number;
  /** In milliseconds. */
  time: number;
}

/** So many frames or so much time, which somebody waits for. */
interface Stretch {
  unit: keyof Moment;
  length: number;
  /** Known from its first frame on, since a step that is under way has none of the waiter's input. */
  end?: number;
  /** The client's call that waits. */
  owner: Call;
  resolve(wasCutShort: boolean): void;
  reject(error: unknown): void;
}

export interface FrameClockContext {
  isRealtime(): boolean;
  /** Whether the game is starting or stopping, and must run to get on with that. */
  mustRun(): boolean;
}

/** An engine's time: it has the probe run frames while somebody wants them. It lasts through the game's restarts. */
export class FrameClock implements GameClock {
  readonly countsFrames = true;
  moment: Moment = { frame: 0, time: 0 };
  readonly #context: FrameClockContext;
  readonly #stretches = new Set<Stretch>();
  #probe?: Probe;
  #inputs: JsonObject[] = [];
  /** The client's call whose input is under way. */
  #leader?: Call;
  #needs = 0;
  #hurries = 0;
  #standstills = 0;
  #needsBegun = 0;
  #isRunning = false;
  /** When the next frame is due in real time. */
  #dueAt = 0;

  constructor(context: FrameClockContext) {
    this.#context = context;
  }

  get isHeld(): boolean {
    return !this.#context.isRealtime();
  }

  get isOver(): boolean {
    return this.#probe === undefined || this.#probe.endedBecause !== undefined;
  }

  /** Takes the probe of a new run. */
  begin(probe: Probe): void {
    [this.#probe, this.#inputs, this.moment] = [probe, [], { frame: 0, time: 0 }];
    probe.firstFrame.then(() => this.update(), () => {});
  }

  now(): number {
    return this.moment.time;
  }

  /** The game gets it in its next frame. */
  send(input: JsonObject): void {
    this.#inputs.push(input);
  }

  /** Whether that input is yet to reach the game. */
  isPending(input: JsonObject): boolean {
    return this.#inputs.includes(input);
  }

  async lead<T>(call: Call, work: () => Promise<T>): Promise<T> {
    this.#leader = call.outermost;
    try {
      // A step for somebody else may be under way, and `now` is right only after it.
      if (this.#isRunning && this.isHeld) await call.race(this.read([]).catch(() => {}));
      return await work();
    } finally {
      this.#leader = undefined;
      this.update();
    }
  }

  async standStill<T>(work: () => T | Promise<T>): Promise<T> {
    this.#standstills++;
    try {
      if (!this.isOver) await this.read([]).catch(() => {});
      return await work();
    } finally {
      this.#standstills--;
      this.update();
    }
  }

  /** One frame of the input that is under way, also if its call has been cancelled. */
  async passInputFrame(): Promise<void> {
    if (!this.isOver) await this.#await("frame", 1, new Call(), undefined, this.#leader);
  }

  /** The game runs frame by frame, at its real pace unless somebody is in a hurry. */
  letRun(): () => void {
    this.#needs++;
    this.#needsBegun++;
    this.update();
    return () => this.#needs--;
  }

  hurry(): () => void {
    this.#hurries++;
    return () => this.#hurries--;
  }

  async pass(milliseconds: number, call: Call, early: Waiters = new Waiters()): Promise<boolean> {
    call.throwIfCancelled();
    if (milliseconds <= TIME_SLACK_MS) return false;
    if (this.isOver) return await call.withInner((inner) => early.wait(inner, milliseconds));
    return await this.#await("time", milliseconds - TIME_SLACK_MS, call, early);
  }

  /** As `pass`. It is also cut short by the game's end. */
  async passFrames(frames: number, call: Call, early?: Waiters): Promise<boolean> {
    return frames > 0 && (this.isOver || await this.#await("frame", frames, call, early));
  }

  async runFrames(milliseconds: number, call: Call): Promise<number | undefined> {
    if (milliseconds > 0 && !this.isOver) {
      await this.pass(milliseconds, call);
      await call.race(this.read([])).catch(() => call.throwIfCancelled());
    }
    return this.isOver ? undefined : this.now();
  }

  /** The values at some paths. By its answer, the host has also heard all that the game has printed or sent before. */
  async read(paths: string[]): Promise<Moment & { watch: unknown[] }> {
    const { frame, time, watch } = await this.#probe!.request<Moment & { watch?: unknown }>("step", {
      frames: 0,
      watch: paths,
    });
    return { frame, time, watch: Array.isArray(watch) ? watch : [] };
  }

  /** Runs frames for as long as any are wanted. To be called when the context's answers may have changed. */
  async update(): Promise<void> {
    if (this.#isRunning) return;
    this.#isRunning = true;
    const probe = this.#probe;
    try {
      while (probe !== undefined && probe === this.#probe && this.#isWanted) await this.#advance(probe);
    } catch (error) {
      for (const stretch of this.#stretches) probe!.endedBecause ? stretch.resolve(true) : stretch.reject(error);
      this.#stretches.clear();
    } finally {
      this.#isRunning = false;
    }
    if (probe !== this.#probe) this.update();
  }

  get #runsFreely(): boolean {
    return this.#needs > 0 || !this.isHeld || this.#context.mustRun();
  }

  get #isWanted(): boolean {
    if (this.#standstills > 0) return false;
    if (this.#leader === undefined || !this.isHeld) return this.#stretches.size > 0 || this.#runsFreely;
    return this.#context.mustRun() || [...this.#stretches].some(({ owner }) => owner === this.#leader);
  }

  #await(unit: keyof Moment, length: number, call: Call, early?: Waiters, owner = call.outermost): Promise<boolean> {
    return call.withInner((inner) => {
      const { promise, resolve, reject } = Promise.withResolvers<boolean>();
      const stretch = { unit, length, owner, resolve, reject };
      early?.wait(inner).then(resolve, () => {});
      inner.onCancel(reject);
      this.#stretches.add(stretch);
      this.update();
      return call.offTheClock(promise, DAY_MS).finally(() => {
        this.#stretches.delete(stretch);
        inner.cancel();
      });
    });
  }

  /** One waiter alone gets all its frames in one step. Otherwise each frame is weighed by itself. */
  async #advance(probe: Probe): Promise<void> {
    if (this.#stretches.size === 1 && !this.#runsFreely) {
      const [{ unit, end }] = this.#anchored();
      return await this.#step(probe, unit === "time" ? { until: end } : { frames: end! - this.moment.frame });
    }
    // What the last frame has brought may end the need for the next, and a new call must be in the game before it.
    const needsBegun = this.#needsBegun;
    await this.read([]);
    if (!this.#isWanted || needsBegun !== this.#needsBegun) return;
    const isPaced = !this.isHeld || (this.#hurries === 0 && this.#stretches.size === 0);
    if (isPaced && this.#dueAt - performance.now() >= 1) return await delay(this.#dueAt - performance.now());
    const [{ time }, began] = [this.moment, performance.now()];
    this.#anchored();
    await this.#step(probe, { frames: 1 });
    this.#dueAt = isPaced ? Math.max(this.#dueAt, began - MOST_LAG_MS) + this.moment.time - time : 0;
  }

  #anchored(): Stretch[] {
    for (const stretch of this.#stretches) stretch.end ??= this.moment[stretch.unit] + stretch.length;
    return [...this.#stretches];
  }

  async #step(probe: Probe, extent: JsonObject): Promise<void> {
    const inputs = this.#inputs.splice(0);
    const { frame, time } = await probe.request<Moment>("step", { ...extent, budget: BUDGET_MS, inputs, watch: [] });
    const hasMoved = frame > this.moment.frame;
    this.moment = { frame, time };
    for (const stretch of this.#stretches) {
      if (stretch.end === undefined || this.moment[stretch.unit] < stretch.end) continue;
      this.#stretches.delete(stretch);
      stretch.resolve(false);
    }
    if (!hasMoved) throw probe.faults.standstill;
  }
}
