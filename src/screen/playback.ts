// Sending the steps of a timeline at their times.
import type { Gesture } from "./gesture.ts";
import { type Frame, turnWheel } from "./screen.ts";
import type { Step } from "./timeline.ts";
import { LATE_MS } from "./timings.ts";
import { frameOrNone } from "./watch.ts";

/** What came of playing steps. */
export interface Played {
  moments: { at: number; frame: Frame }[];
  /** The step that came latest, if one came late. */
  late?: { input: number; byMs: number };
  /** The first input that was left out, because the manifest was reloaded. */
  unsent?: number;
}

/**
 * Sends each step at its time, counted from one start so that no delay adds up, and looks at `lookTimes`. However it ends,
 * it lets go of all that it has put down.
 */
export async function playBack(
  gesture: Gesture,
  steps: readonly Step[],
  lookTimes: readonly number[],
): Promise<Played> {
  const { screen, clock } = gesture;
  const played: Played = { moments: [] };
  const [held, looks, due] = [new Map<string, Step>(), [] as Promise<unknown>[], [...lookTimes]];
  const first = Math.min(0, steps[0].at);
  let [zero, lookMs] = [clock.now() - first, LATE_MS];
  const reach = async (at: number): Promise<boolean> => {
    if (!gesture.wasCutShort) await gesture.keepDown(zero + at - clock.now());
    return !gesture.wasCutShort;
  };
  // No step waits for a look. One may still keep the display busy, so it is put off if a step is about to be due.
  const lookBefore = async (limit: number): Promise<void> => {
    while (due[0] + lookMs < limit && await reach(due.shift()!)) {
      const began = clock.now();
      const look = frameOrNone(screen, clock).then((frame) => {
        lookMs = Math.min(LATE_MS, clock.now() - began);
        if (frame !== undefined) played.moments.push({ at: began - zero, frame });
      });
      look.catch(() => {});
      looks.push(look);
      // An engine loses no time by waiting.
      if (clock.countsFrames) await look;
    }
  };
  await gesture.lasting(1, steps.at(-1)!.at - first, async () => {
    try {
      for (const [index, step] of steps.entries()) {
        await lookBefore(step.at);
        if (!await reach(step.at)) {
          played.unsent = steps.slice(index).find((it) => !("isDown" in it) || it.isDown)?.input;
          return;
        }
        if (index > 0) gesture.progress = `at ${Math.max(0, step.at) / 1000}s of the inputs`;
        await send(gesture, step, held);
        // The first step may wait for the focus or for a desktop's permission.
        if (index === 0) zero = clock.now() - step.at;
        const byMs = clock.now() - zero - step.at;
        if (byMs > (played.late?.byMs ?? LATE_MS)) played.late = { input: step.input, byMs };
      }
    } finally {
      for (const step of [...held.values()].reverse()) await send(gesture, { ...step, isDown: false }, held);
    }
  });
  await lookBefore(Infinity);
  await Promise.all([gesture.timed(() => Promise.all(looks)), gesture.stayUp(true)]);
  return played;
}

/** `held` has the steps that put down what is still down. */
async function send(gesture: Gesture, step: Step, held: Map<string, Step>): Promise<void> {
  const { screen, signal } = gesture;
  if ("point" in step) {
    await gesture.step(() => screen.pointer.moveTo(step.point, "exact"));
    gesture.mayHaveMissed ||= screen.pointer.isTaken;
    return;
  }
  if ("distance" in step) return await gesture.step(() => screen.pointer.moveBy(step.distance, signal, "exact"));
  if ("notches" in step) return await gesture.step(() => turnWheel(screen, step.notches));
  const [name, set] = "key" in step
    ? [step.key, () => screen.key(step.key, step.isDown, signal, "exact")]
    : [step.button, () => screen.pointer.button(step.button, step.isDown, "exact")];
  await (step.isDown ? gesture.step(set) : gesture.timed(set));
  if (step.isDown) held.set(name, step);
  else held.delete(name);
}
