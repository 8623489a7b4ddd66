import type { CheckContext } from "./check_context.ts";
import { isReadByEye } from "./labels.ts";
import { shows, type Sight, type Stretch } from "./play.ts";

/** Inputs with no look between them that come sooner than this are one movement, such as a double click. */
const FLURRY_MS = 400;
/** In a game that goes on, a shorter gap has no time for a picture to be read. */
const READING_MS = 2500;
/** An engine's picture is read at most this often, where nobody has looked at it. */
const UNSEEN_MS = 500;

/** Whether the next input comes quickly at the same point, as a double click's second does. A pause does not stop its clock. */
export function endsInRepeat({ opener, closer, from, to }: Stretch): boolean {
  if (opener === undefined || closer === undefined || shows(opener) || to - from >= FLURRY_MS) return false;
  const { x, y } = closer.args;
  return x !== undefined && opener.request.name === closer.request.name && opener.args.x === x && opener.args.y === y;
}

/** The sights that get checks: those that the player has seen, and the others where there is time for them. */
export function checkedSights(
  { play: { isRunning, isExact }, motion }: CheckContext,
  stretches: readonly Stretch[],
): Set<Sight> {
  const checked = new Set<Sight>();
  let checkedAt = -Infinity;
  for (const stretch of stretches) {
    const { opener, idle, closer, last, from, to } = stretch;
    // A held game stands where each call has left it. Before the first input it is only starting.
    const inner = isRunning || opener === undefined ? [] : idle.map(({ before }) => before);
    for (const [index, sight] of [...inner, last].entries()) {
      if (sight === undefined) continue;
      const around = isRunning ? [opener, ...idle] : [opener, ...idle].slice(index, index + 2);
      const wasSeen = opener === undefined || !closer?.isOfScreen || around.some((it) => shows(it!));
      const isSlow = isReadByEye(sight.frame.get());
      const isHurried = isRunning && !isExact
        ? to - from < (isSlow && motion.ownChanges(stretch).length > 1 ? READING_MS : FLURRY_MS)
        : isSlow && sight.time - checkedAt < UNSEEN_MS;
      if (!wasSeen && (isHurried || (!isExact && endsInRepeat(stretch)))) continue;
      checked.add(sight);
      checkedAt = sight.time;
    }
  }
  return checked;
}
