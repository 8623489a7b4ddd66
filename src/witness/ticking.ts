// Finds the numbers that change by themselves, such as a clock's.
import type { CheckContext } from "./check_context.ts";
import { changedNumbers } from "./numbers.ts";
import type { Sight, Stretch } from "./play.ts";
import { Tiles } from "./tiles.ts";

/** A number that has changed by itself in this many stretches is no late answer to an input, unless always as late. */
const OFTEN = 3;
const AS_LATE_MS = 300;

/** Adds their slots to the lessons. One that changes once after an input, however late, is that input's answer. */
export async function findTicking(
  context: CheckContext,
  stretches: readonly Stretch[],
  checked: ReadonlySet<Sight>,
): Promise<void> {
  const { play: { isRunning, isExact }, motion, labels, lessons: { ticking } } = context;
  /** How long after its input each number has come to rest, in the stretches in which it changed by itself. */
  const delays = new Map<string, number[]>();
  let known: Sight | undefined;
  for (const stretch of stretches) {
    const { opener, last, later } = stretch;
    if (last === undefined || !checked.has(last)) continue;
    const frame = last.frame.get();
    const isQuiet = motion.ownChanges(stretch).length === 0 && !frame.isUndrawn;
    const sights = [known, ...isQuiet ? [last] : sightsOf(stretch, isRunning, checked)].filter((it) =>
      it !== undefined
    );
    const isGoing = motion.isGoing(stretch, frame, Tiles.noneOf(frame));
    // What a person's hovering has scored is no clock, and an engine that waits repeats it exactly.
    const isEarned = isExact && !isRunning && stretch.idle.some(({ hover }) => hover?.steers);
    const counts = new Map<string, number>();
    for (const [index, sight] of sights.slice(1).entries()) {
      const isFirst = sights[index] === known;
      for (const { slot, box } of changedNumbers(await labels.of(sights[index].frame), await labels.of(sight.frame))) {
        const changes = motion.ownChanges(stretch, box);
        if (!isFirst) counts.set(slot, (counts.get(slot) ?? 0) + 1);
        if (!isExact && changes.length > 0 && (counts.get(slot) ?? 1) === 1) {
          delays.set(slot, [...delays.get(slot) ?? [], isGoing ? NaN : changes.at(-1)!.to - stretch.from]);
        }
        const isRestless = isGoing || motion.restlessAt(stretch, frame).touches(box);
        const goesOn = !isFirst && (isRunning ? changes.length > 1 && isRestless : counts.get(slot)! > 1);
        if (!isEarned && (goesOn || sight === later || opener === undefined)) ticking.add(slot);
      }
    }
    known = last;
  }
  for (const [slot, all] of delays) {
    const isAnswer = Math.max(...all) - Math.min(...all) <= AS_LATE_MS;
    if (all.length >= OFTEN && !isAnswer) ticking.add(slot);
  }
}

/** In their order, with no input between them. */
function sightsOf(
  { opener, idle, from, earlier, last, later }: Stretch,
  isRunning: boolean,
  checked: ReadonlySet<Sight>,
): Sight[] {
  const inner = isRunning
    ? [opener?.shown, earlier]
    : idle.map(({ before }) => before).filter((it) => !opener || checked.has(it!));
  const within = inner.filter((it) => it !== undefined).filter(({ time }) => time >= from && time <= last!.time);
  return [...within.sort((a, b) => a.time - b.time), last!, ...later ? [later] : []];
}
