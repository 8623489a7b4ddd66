// A seed decides a game's random numbers, and the date on its clock, from which many games seed themselves.

/** A seed in this range is a time in milliseconds. */
const TIMES = { from: 1e12, to: 4e12 };
/** Any other stands for a second in the three years from this one. */
const OTHERS = { from: 1_700_000_000, count: 100_000_000 };

let last = 0;

/** The time now, so that a game which is given no seed has the true date. */
export function newSeed(): number {
  // Many games seed themselves from a clock that counts whole seconds.
  return last = Math.max(last + 1000, Date.now());
}

/** What a probe is told: a number that any generator takes, and the game's time of day in Unix seconds. */
export function startOf(seed: number): { seed: number; epoch: number } {
  const isTime = seed >= TIMES.from && seed < TIMES.to;
  return { seed: seed % (2 ** 31 - 1), epoch: isTime ? seed / 1000 : OTHERS.from + seed % OTHERS.count };
}
