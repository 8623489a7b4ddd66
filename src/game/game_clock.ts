import type { Call } from "../service/call.ts";
import type { Waiters } from "../service/waiters.ts";

/** The one way to let the game run, or wait. Its times are milliseconds of the game's. */
export interface GameClock {
  /** Whether the game stands still now, because nothing needs it. */
  readonly isHeld: boolean;
  /** Set where time is an engine's frames, which have no need to run on between two `pass`. */
  readonly countsFrames?: boolean;
  /** It stands still while the game is held. */
  now(): number;
  /** During `work`, a held game runs only the frames that this call asks for, so that others cannot prolong its input. */
  lead?<T>(call: Call, work: () => Promise<T>): Promise<T>;
  /** Does `work` between two frames. Input that is sent right after it is in the frame that begins at `now`. */
  standStill?<T>(work: () => T | Promise<T>): Promise<T>;
  /** Lets the game run until the function that this returns is called, once. */
  letRun(): () => void;
  /** Lets the game run for a time, unless the call is cancelled. Says whether waking `early` has cut that short. */
  pass(milliseconds: number, call: Call, early?: Waiters): Promise<boolean>;
}

/** What the game's side knows of an engine. */
export interface Engine {
  readonly clock: GameClock & {
    /** As in `GameTime`. */
    runFrames(milliseconds: number, call: Call): Promise<number | undefined>;
    /** Until the function that this returns is called, a game that is let run does so as fast as it can. */
    hurry(): () => void;
    /** To be called when the game may have to run, or to stand still. */
    update(): unknown;
  };
  /** Whether the game has long had its first frame, has stopped at an error, or does not answer, and is not ready. */
  readonly isStuckStarting: boolean;
  readonly status: { seed?: number; frame?: number };
  /** Each launch has the seed of the last, as in a replay, until the function that this returns is called. */
  keepSeed(): () => void;
}

/** Keeps a game from being frozen and thawed again and again during `work`. */
export async function whileRunning<T>(clock: GameClock, work: () => Promise<T>): Promise<T> {
  if (clock.countsFrames) return await work();
  const done = clock.letRun();
  try {
    return await work();
  } finally {
    done();
  }
}
