import type { Call } from "./call.ts";
import { HostError } from "./host_error.ts";
import type { GameTime } from "./service.ts";
import type { Waiters } from "./waiters.ts";

/** Times are asked for in whole milliseconds, and frames end between those. So a time this near has been reached. */
export const TIME_SLACK_MS = 0.6;

/**
 * Lets the game run until `arrival` is woken, for at most `withinMs`. An engine runs frame by frame, and stops at the one
 * that brings it. What is left of the real time is then waited too, for what a thread or another program brings.
 */
export function waitOnGame(game: GameTime, arrival: Waiters, withinMs: number, outer: Call): Promise<void> {
  return outer.withInner(async (call) => {
    const endsAt = performance.now() + withinMs;
    let hasCome = false;
    arrival.wait(call).then(() => hasCome = true, () => {});
    // A game that cannot go on has opened attention, which may be just what is waited for.
    const run = (milliseconds: number): Promise<number | undefined> | undefined =>
      game.runFrames?.(milliseconds, call).catch((error) => {
        call.throwIfCancelled();
        if (!(error instanceof HostError)) throw error;
        return undefined;
      });
    const start = withinMs > 0 ? await run(0) : undefined;
    for (let now = start; now !== undefined && !hasCome && now - start! < withinMs - TIME_SLACK_MS;) now = await run(1);
    if (hasCome) return;
    const done = withinMs > 0 && start === undefined ? game.letGameRun?.() : undefined;
    await arrival.wait(call, Math.max(0, endsAt - performance.now())).finally(done);
  });
}
