import type { Call } from "../service/call.ts";
import { TIME_SLACK_MS } from "../service/game_wait.ts";
import type { GameTime } from "../service/service.ts";
import { Waiters } from "../service/waiters.ts";

/** The time of a step that waits. It is the game's where an engine waits for its frames, and else real time. */
export class Stopwatch {
  readonly #game: GameTime;
  readonly #call: Call;
  #elapsed = 0;
  #last: { real: number; game?: number } = { real: performance.now() };
  #endRun?: () => void;

  /** Times `work`. A paused game runs from its first `pass` to its end. */
  static async during<T>(game: GameTime, call: Call, work: (stopwatch: Stopwatch) => Promise<T>): Promise<T> {
    const stopwatch = new Stopwatch(game, call);
    stopwatch.#last.game = await game.runFrames?.(0, call);
    try {
      return await work(stopwatch);
    } finally {
      stopwatch.#endRun?.();
    }
  }

  private constructor(game: GameTime, call: Call) {
    this.#game = game;
    this.#call = call;
  }

  /** How much of `withinMs` is left, or 0. */
  async left(withinMs: number): Promise<number> {
    const last = this.#last;
    const game = last.game === undefined ? undefined : await this.#game.runFrames!(0, this.#call);
    this.#last = { real: performance.now(), game };
    // A game that has been restarted begins at 0.
    this.#elapsed += game === undefined ? this.#last.real - last.real : game < last.game! ? game : game - last.game!;
    return withinMs - this.#elapsed > TIME_SLACK_MS ? withinMs - this.#elapsed : 0;
  }

  /** Lets the game run for a time. */
  async pass(milliseconds: number): Promise<void> {
    if (this.#last.game !== undefined && await this.#game.runFrames!(milliseconds, this.#call) !== undefined) return;
    this.#endRun ??= this.#game.letGameRun?.();
    await sleep(milliseconds, this.#call);
  }
}

/** Lets real time pass. */
export function sleep(milliseconds: number, outer: Call): Promise<unknown> {
  return outer.withInner((call) => new Waiters().wait(call, Math.max(0, Math.ceil(milliseconds))));
}
