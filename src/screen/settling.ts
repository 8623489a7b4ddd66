// The time that a game gets before and after input.
import type { GameClock } from "../game/game_clock.ts";
import type { Call } from "../service/call.ts";
import { changed } from "./conditions.ts";
import { areSame } from "./difference.ts";
import { Rest } from "./rest.ts";
import { isText } from "./scaled_frame.ts";
import type { Frame } from "./screen.ts";
import { INTAKE_MS, SETTLED_MS, WAKING_MS } from "./timings.ts";
import { type Condition, frameOrNone, watch, type Watched } from "./watch.ts";

export interface AfterInput extends Watched {
  /** What the screen showed before the input. */
  before: Frame;
  settleMs: number;
  /** Whether the game is held again afterwards. */
  isPaused: boolean;
}

export interface Settled {
  frame?: Frame;
  hasChanged: boolean;
  /** False if the screen was still changing, or the game still busy, when the time was up. */
  isAtRest: boolean;
}

/** Lets a window's game end its first frame after a thaw. Some take that frame for a hitch, and drop its input. */
export async function letWake(call: Call, { screen, clock, isPaused, before }: AfterInput): Promise<void> {
  if (clock.countsFrames) return await letFrameEnd(call, clock);
  if (!isPaused || isText(before)) return;
  await screen.idle?.(WAKING_MS.forAnswer);
  await clock.pass(WAKING_MS.after, call);
}

/** An engine that runs by itself may be in the middle of a frame. After it, input has a known place among the frames. */
export async function letFrameEnd(call: Call, clock: GameClock): Promise<void> {
  if (!clock.isHeld) await clock.pass(1, call);
}

/** Waits for what comes of the input. */
export async function settle(call: Call, after: AfterInput): Promise<Settled> {
  const { isAtRest, ...seen } =
    await (!after.isPaused ? settleFreely : after.clock.countsFrames ? settleInFrames : settleInTime)(call, after);
  return { ...seen, isAtRest: isAtRest || after.isOver() };
}

/** Lets a paused game read input that nobody waits to see. */
export async function letRead(call: Call, { screen, clock, isPaused, settleMs }: AfterInput): Promise<void> {
  if (!isPaused && !clock.countsFrames) return call.throwIfCancelled();
  const endsAt = clock.now() + Math.min(INTAKE_MS, settleMs);
  await screen.drain?.(settleMs);
  await clock.pass(endsAt - clock.now(), call);
}

/** A game that has not answered yet gets more time than one that never rests. */
async function settleFreely(call: Call, { before, settleMs, ...watched }: AfterInput): Promise<Settled> {
  const { screen } = watched;
  const isDrained = await screen.drain?.() ?? true;
  const answer = await watch(call, { ...watched, since: before, withinMs: 2 * settleMs, until: changed });
  if (!answer.matched) return { frame: answer.frame, hasChanged: false, isAtRest: isDrained || await screen.idle!() };
  const rest = new Rest(screen, before);
  const until: Condition = (state) => rest.isReached(state);
  const { frame, matched } = await watch(call, { ...watched, since: answer.frame, withinMs: settleMs, until });
  return { frame, hasChanged: true, isAtRest: matched || rest.isLikely };
}

/** A paused game runs for all of this, so all of it fits within `settleMs`. */
async function settleInTime(call: Call, { before, settleMs, ...watched }: AfterInput): Promise<Settled> {
  const { screen, clock } = watched;
  const endsAt = clock.now() + settleMs;
  const isDrained = await screen.drain?.(settleMs) ?? true;
  const rest = new Rest(screen, before);
  let [lookedAt, hasChanged, isReached] = [clock.now(), false, false];
  const until: Condition = async (state) => {
    const lookMs = clock.now() - lookedAt;
    hasChanged = state.hasChanged;
    isReached = hasChanged && await rest.isReached(state, endsAt - clock.now() - lookMs);
    lookedAt = clock.now();
    // A look that would end too late is not begun.
    return isReached || lookedAt + lookMs > endsAt;
  };
  const { frame } = await watch(call, { ...watched, since: before, withinMs: endsAt - clock.now(), until });
  if (!isReached && !watched.isOver()) await clock.pass(endsAt - clock.now(), call);
  return { frame, hasChanged, isAtRest: hasChanged ? isReached || rest.isLikely : isDrained };
}

/** An engine runs for all of `settleMs`, so that what it draws, and whether it draws at all, changes nothing of the run. */
async function settleInFrames(call: Call, { before, settleMs, screen, clock }: AfterInput): Promise<Settled> {
  const endsAt = clock.now() + settleMs;
  await clock.pass(Math.max(settleMs / 2, settleMs - SETTLED_MS), call);
  const earlier = await frameOrNone(screen, clock);
  await clock.pass(endsAt - clock.now(), call);
  const frame = await frameOrNone(screen, clock);
  // With no picture, labels that stay the same say nothing of the game.
  const hasChanged = frame?.isUndrawn || !areSame(before, earlier) || !areSame(before, frame);
  return { frame, hasChanged, isAtRest: areSame(earlier, frame) };
}
