import type { GameClock } from "../game/game_clock.ts";
import { isOneColour, type Rectangle } from "../picture/picture.ts";
import type { Call } from "../service/call.ts";
import { TIME_SLACK_MS } from "../service/game_wait.ts";
import { HostError } from "../service/host_error.ts";
import { areSame } from "./difference.ts";
import { type Capture, framesOf } from "./frame_stream.ts";
import { isText } from "./scaled_frame.ts";
import type { Frame, Screen } from "./screen.ts";
import { FRAME_LOOK_GAP_MS, HELD_LOOK_GAP_MS, LOOK_GAP_MS } from "./timings.ts";

/** What a watch has seen so far. */
export interface WatchState {
  /** Absent while there is no window. It is the same object for as long as the screen looks the same. */
  frame?: Frame;
  /** Whether the screen has differed from the one that the watch began with. */
  hasChanged: boolean;
  stillForMs: number;
  /** Whether the time is up, so that no look will follow. */
  isLast?: boolean;
}

export type Condition = (state: WatchState) => boolean | Promise<boolean>;

/** A game that can be watched. */
export interface Watched {
  screen: Screen;
  clock: GameClock;
  /** Whether the game has ended, so that nothing more will be drawn. */
  isOver(): boolean;
}

export interface Watch extends Watched {
  /** The frame to compare the first one with. A long watch says "first", and so keeps no old picture alive. */
  since?: Frame | "first";
  withinMs: number;
  until: Condition;
  /** The parts of a frame in which a change does not count. */
  ignored?(frame: Frame): Rectangle[];
}

/**
 * Looks at a screen again and again, until a condition holds or the time is up. A paused game runs between the looks.
 * Unless the caller lets it run, it stands still during each, so a slow condition stops it at the frame that matched.
 */
export async function watch(call: Call, options: Watch): Promise<{ matched: boolean; frame?: Frame }> {
  const { clock } = options;
  const began = clock.now();
  const endsAt = began + options.withinMs;
  const frames = framesOf(options.screen);
  let [last, changedAt, hasChanged, seen] = [options.since, began, false, frames.latest];
  for (;;) {
    call.throwIfCancelled();
    const [isOver, reallyBegan] = [options.isOver(), performance.now()];
    // A capture that another watch has begun meanwhile will do, but not for a game's last words.
    const capture = await frames.after(isOver ? frames.latest : seen, () => clock.now());
    const [lookedAt, frame] = [capture.at, await shownBy(capture)];
    if (last === "first") last = frame;
    if (!areSame(frame, last, frame && options.ignored?.(frame))) {
      [last, changedAt, hasChanged] = [frame, lookedAt, true];
    }
    const isLast = isOver || lookedAt >= endsAt - (clock.countsFrames ? TIME_SLACK_MS : 0);
    const matched = await options.until({ frame: last, hasChanged, stillForMs: lookedAt - changedAt, isLast });
    const now = clock.now();
    seen = frames.latest;
    if (matched || isLast) return { matched, frame };
    // A game that waited for the look then runs for as long, so its time takes at most twice as long to pass.
    // Nothing of real time may decide at which frames an engine is looked at.
    const gapMs = clock.countsFrames
      ? Math.max(FRAME_LOOK_GAP_MS.least, Math.min(FRAME_LOOK_GAP_MS.most, (now - began) / 10))
      : clock.isHeld
      ? Math.max(HELD_LOOK_GAP_MS, performance.now() - reallyBegan)
      : Math.max(LOOK_GAP_MS.least, Math.min(LOOK_GAP_MS.most, Math.max(now - lookedAt, (now - began) / 50)));
    await clock.pass(Math.min(gapMs, endsAt - now), call);
  }
}

/** What the screen shows now. While there is no window, fails as `unavailable`. */
export async function frameOf(screen: Screen, clock: GameClock): Promise<Frame> {
  return await (await freshCapture(screen, clock)).frame;
}

/** What the screen shows, or nothing while a window is yet to come or is being made anew. */
export async function frameOrNone(screen: Screen, clock: GameClock): Promise<Frame | undefined> {
  return await shownBy(await freshCapture(screen, clock));
}

function freshCapture(screen: Screen, clock: GameClock): Promise<Capture> {
  const frames = framesOf(screen);
  return frames.after(frames.latest, () => clock.now());
}

async function shownBy({ frame }: Capture): Promise<Frame | undefined> {
  try {
    return await frame;
  } catch (error) {
    if (error instanceof HostError && error.kind === "unavailable") return undefined;
    throw error;
  }
}

/** Whether a person would see anything. */
export function isDrawn(frame: Frame | undefined): boolean {
  if (frame === undefined) return false;
  return isText(frame) ? frame.spans.length > 0 || frame.rows.some((row) => row !== "") : !isOneColour(frame);
}
