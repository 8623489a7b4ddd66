// Finds the numbers that change by themselves, such as a clock's.
import type { Labels } from "./labels.ts";
import type { Motion } from "./motion.ts";
import { changedNumbers } from "./numbers.ts";
import type { Play, Sight, Stretch } from "./play.ts";

/** A number that has changed by itself in this many stretches is no late answer to an input. */
const OFTEN = 3;

/** Adds their slots to `ticking`. `isUsed` says whether a sight will be read in any case. */
export async function findTicking(
  { isRunning, isExact }: Play,
  stretches: readonly Stretch[],
  motion: Motion,
  labels: Labels,
  isUsed: (sight: Sight) => boolean,
  ticking: Set<string>,
): Promise<void> {
  const tally = new Map<string, number>();
  let known: Sight | undefined;
  for (const stretch of stretches) {
    const { opener, idle, from, last, earlier, later } = stretch;
    if (last === undefined || !isUsed(last)) continue;
    const isQuiet = motion.ownChanges(stretch).length === 0 && !last.frame.get().isUndrawn;
    const inner = isRunning
      ? [earlier]
      : idle.map(({ before }) => before).filter((it) => it && (isUsed(it) || !opener));
    const sights = [
      known,
      ...isQuiet ? [] : inner.filter((it) => it && it.time >= from),
      last,
      isQuiet ? undefined : later,
    ]
      .filter((it) => it !== undefined);
    const counts = new Map<string, number>();
    for (const [index, sight] of sights.slice(1).entries()) {
      const previous = sights[index];
      for (const { slot, box } of changedNumbers(await labels.of(previous.frame), await labels.of(sight.frame))) {
        const own = motion.ownChanges(stretch, box);
        if (previous !== known) counts.set(slot, (counts.get(slot) ?? 0) + 1);
        if (!isExact && own.length > 0 && previous === known) tally.set(slot, (tally.get(slot) ?? 0) + 1);
        const goesOn = isRunning
          ? previous !== known && own.length > 1 && motion.restlessAt(stretch, last.frame.get()).touches(box)
          : counts.get(slot)! > 1;
        if (goesOn || sight === later || opener === undefined || tally.get(slot) === OFTEN) ticking.add(slot);
      }
    }
    known = last;
  }
}
