// The time of a play that its waits do not stand for.
import { grown } from "../picture/rectangle.ts";
import { isText } from "../screen/scaled_frame.ts";
import { TIME_SLACK_MS } from "../service/game_wait.ts";
import type { AddedStep } from "../service/witness.ts";
import { type CheckContext, type Checks, waitStep } from "./check_context.ts";
import { ANSWER_MS } from "./motion.ts";
import type { Play, Stretch } from "./play.ts";
import type { Tiles } from "./tiles.ts";

/** Seconds that a wait gets: for a game's start, in an engine after that, and the default of `screen/wait`. */
const TIMEOUT = { start: 30, exact: 2, usual: 10 };
/** A shorter wait is not worth a step: the call itself, or settling, takes about as long. */
const LEAST_SLEEP_MS = { timed: 40, settled: 400 };
/** What has been seen to take this long, in this many steps, has a speed that a replay should keep. */
const PROGRESS = { leastMs: 700, steps: 4 };

/** How a running game's stretch is to be replayed. */
export interface Pace {
  /** Whether the input that began it must return at once, since the time counts from there. */
  isTimed: boolean;
  /** The time from that input until the next. */
  sleepMs?: number;
}

/** What is known of a stretch whose last sight has been checked. */
export interface Checked extends Checks {
  clocks: Tiles;
  /** Whether the next input clicks a label that the checks have waited for. */
  isMenu: boolean;
}

/** Steps that let a held game run for a time. */
export function passing({ isExact }: Play, milliseconds: number): AddedStep[] {
  if (isExact) {
    return milliseconds > TIME_SLACK_MS ? [{ sleep: seconds(Math.floor(milliseconds + TIME_SLACK_MS / 2)) }] : [];
  }
  return milliseconds < LEAST_SLEEP_MS.timed ? [] : [waitStep({ until: "timeout" }, Math.round(milliseconds) / 1000)];
}

/** The seconds that a stretch's checks may wait, where that is not the default. */
export function timeoutOf({ play }: CheckContext, { opener, from }: Stretch, time: number): number | undefined {
  if (opener === undefined) return TIMEOUT.start;
  if (play.isExact) return TIMEOUT.exact;
  const needed = Math.ceil(2 * (time - from) / 1000 + 5);
  return needed > TIMEOUT.usual ? needed : undefined;
}

/** The seconds within which something that has been seen on its way must have arrived, if there is such a thing. */
export function deadlineOf({ play, motion }: CheckContext, stretch: Stretch, clocks: Tiles): number | undefined {
  const { opener, from, last } = stretch;
  if (play.isExact || !play.isRunning || opener === undefined || last === undefined) return undefined;
  const frame = last.frame.get();
  const tookMs = (motion.lastChange(stretch, frame, clocks)?.to ?? from) - from;
  const isProgress = tookMs >= PROGRESS.leastMs && motion.ownChanges(stretch).length >= PROGRESS.steps;
  return isProgress && !motion.isGoing(stretch, frame, clocks) ? Math.ceil(1.6 * tookMs / 1000 + 1) : undefined;
}

/** Sleeping is the last resort: for a game that is going on, and for what no check waits for. */
export function paceOf({ motion }: CheckContext, stretch: Stretch, checked: Checked | undefined): Pace {
  const { idle, closer, from, to, last } = stretch;
  const after = (time: number, least: keyof typeof LEAST_SLEEP_MS): number | undefined =>
    time - from < LEAST_SLEEP_MS[least] ? undefined : time - from;
  const timed = { isTimed: true, sleepMs: after(to, "timed") };
  if (checked === undefined) return closer === undefined ? { isTimed: false } : timed;

  const [{ steps, boxes, clocks, isMenu }, frame] = [checked, last!.frame.get()];
  const hasAsked = idle.some(({ args }) => args.until === "timeout");
  const isGoing = motion.isGoing(stretch, frame, clocks);
  if (closer === undefined) {
    return { isTimed: false, sleepMs: hasAsked || isGoing || steps.length === 0 ? after(to, "settled") : undefined };
  }
  const change = motion.lastChange(stretch, frame, clocks);
  const showsNothing = steps.length === 0 && change === undefined && after(to, "settled") !== undefined;
  if (hasAsked || (isGoing && !isMenu) || showsNothing) return timed;
  const isAwaited = isMenu || boxes.some((box) => change?.tiles.touches(grown(box, isText(frame) ? 0 : 8)));
  const isLate = !isAwaited && change !== undefined && change.to > from + ANSWER_MS;
  return { isTimed: false, sleepMs: isLate ? after(Math.min(to, change.to + ANSWER_MS), "settled") : undefined };
}

export function seconds(milliseconds: number): string {
  return `${milliseconds / 1000}s`;
}
