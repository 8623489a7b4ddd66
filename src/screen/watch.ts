import { differingShare, isOneColour } from "../picture/picture.ts";
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { Waiters } from "../service/waiters.ts";
import type { Frame, Screen } from "./screen.ts";
import { isText } from "./view.ts";

const SHORTEST_REST_MS = 10;
const LONGEST_REST_MS = 100;

/** What a watch has seen so far. */
export interface Sight {
  /** Absent while there is no window. */
  frame?: Frame;
  /** Whether the screen has differed from the one that the watch began with. */
  hasChanged: boolean;
  stillForMs: number;
}

export interface Watch {
  screen: Screen;
  /** The frame to compare the first one with. */
  since?: Frame;
  withinMs: number;
  until(sight: Sight): boolean | Promise<boolean>;
  /** Whether the game has ended, so that nothing more will be drawn. */
  isOver(): boolean;
}

/** Looks at a screen again and again, until a condition holds or the time is up. */
export async function watch(call: Call, options: Watch): Promise<{ matched: boolean; frame?: Frame }> {
  const began = performance.now();
  let [last, changedAt, hasChanged] = [options.since, began, false];
  // One listener for the whole watch: a call keeps each that it is given.
  let resting: (() => void) | undefined;
  call.onCancel(() => resting?.());
  for (;;) {
    call.throwIfCancelled();
    const [lookedAt, isOver] = [performance.now(), options.isOver()];
    const frame = await frameOrNone(options.screen);
    if (!areSame(frame, last)) [changedAt, hasChanged] = [lookedAt, true];
    last = frame;
    const matched = await options.until({ frame, hasChanged, stillForMs: lookedAt - changedAt });
    const now = performance.now();
    if (matched || isOver || lookedAt - began >= options.withinMs) return { matched, frame };
    // The game needs the processor more than we do.
    const restMs = Math.max(SHORTEST_REST_MS, Math.min(LONGEST_REST_MS, Math.max(now - lookedAt, (now - began) / 50)));
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, Math.max(0, Math.min(restMs, began + options.withinMs - now)));
      resting = () => resolve(clearTimeout(timer));
    });
  }
}

/** Lets time pass, unless the call is cancelled. */
export async function pass(call: Call, milliseconds: number): Promise<void> {
  call.throwIfCancelled();
  if (milliseconds > 0) await new Waiters().wait(call, milliseconds);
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

function areSame(one: Frame | undefined, other: Frame | undefined): boolean {
  if (one === other) return true;
  if (one === undefined || other === undefined) return false;
  if (!isText(one) && !isText(other)) return differingShare(one, other) === 0;
  const seen = (frame: Frame): string =>
    JSON.stringify(isText(frame) && [frame.rows, frame.spans, frame.isCursorHidden || frame.cursor]);
  return seen(one) === seen(other);
}
