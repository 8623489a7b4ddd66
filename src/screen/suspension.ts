import type { GameClock } from "../game/game_clock.ts";
import { delay } from "../system/delay.ts";
import { isSuspended } from "../system/process/process_table.ts";
import type { Program } from "../system/process/program.ts";
import { SUSPENSION_MS } from "./timings.ts";

const CONTROL_Z = 0x1a;

/** A game that suspends itself at Control+z has no shell to bring it back. What this returns does, given all its input. */
export function suspensionUndoer(program: Program, clock: GameClock): (input: Uint8Array) => Promise<void> {
  let watchesUntil: number | undefined;
  return async (input) => {
    if (!input.includes(CONTROL_Z)) return;
    const isWatching = watchesUntil !== undefined;
    watchesUntil = performance.now() + SUSPENSION_MS.within;
    if (isWatching) return;
    const members = [...program.members()];
    while (performance.now() < watchesUntil && program.lives()) {
      if (!clock.isHeld && members.some(isSuspended)) program.signal("SIGCONT");
      await delay(SUSPENSION_MS.every);
    }
    watchesUntil = undefined;
  };
}
