import type { GameClock } from "../game/game_clock.ts";
import { differingShare, isOneColour } from "../picture/picture.ts";
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { isText } from "./scaled_frame.ts";
import type { Frame, Screen } from "./screen.ts";
import { LOOK_GAP_MS } from "./timings.ts";

/** What a watch has seen so far. */
export interface WatchState {
  /** Absent while there is no window. It is the same object for as long as the screen looks the same. */
  frame?: Frame;
  /** Whether the screen has differed from the one that the watch began with. */
  hasChanged: boolean;
  stillForMs: number;
}

export type Condition = (state: WatchState) => boolean | Promise<boolean>;

export interface Watch {
  screen: Screen;
  clock: GameClock;
  /** The frame to compare the first one with. */
  since?: Frame;
  withinMs: number;
  until: Condition;
  /** Whether the game has ended, so that nothing more will be drawn. */
  isOver(): boolean;
}

/** Looks at a screen again and again, until a condition holds or the time is up. */
export async function watch(call: Call, options: Watch): Promise<{ matched: boolean; frame?: Frame }> {
  const { clock } = options;
  const began = clock.now();
  const endsAt = began + options.withinMs;
  let [last, changedAt, hasChanged] = [options.since, began, false];
  for (;;) {
    call.throwIfCancelled();
    const [lookedAt, isOver] = [clock.now(), options.isOver()];
    const frame = await frameOrNone(options.screen);
    if (!areSame(frame, last)) [last, changedAt, hasChanged] = [frame, lookedAt, true];
    const matched = await options.until({ frame: last, hasChanged, stillForMs: lookedAt - changedAt });
    const now = clock.now();
    if (matched || isOver || lookedAt >= endsAt) return { matched, frame };
    const gapMs = Math.max(LOOK_GAP_MS.least, Math.min(LOOK_GAP_MS.most, Math.max(now - lookedAt, (now - began) / 50)));
    await clock.pass(Math.min(gapMs, endsAt - now), call);
  }
}

/** What the screen shows, or nothing while a window is yet to come or is being made anew. */
export async function frameOrNone(screen: Screen): Promise<Frame | undefined> {
  try {
    return await screen.capture();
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

/** Whether a person would see no difference. */
function areSame(one: Frame | undefined, other: Frame | undefined): boolean {
  if (one === other) return true;
  if (one === undefined || other === undefined) return false;
  if (!isText(one) && !isText(other)) return differingShare(one, other) === 0;
  const seen = (frame: Frame): string =>
    JSON.stringify(isText(frame) && [frame.rows, frame.spans, frame.isCursorHidden || frame.cursor]);
  return seen(one) === seen(other);
}
