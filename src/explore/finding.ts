// A fault that has been found, and how it is confirmed and made short.
import { contains } from "../picture/rectangle.ts";
import { type Fault, isSame } from "./fault.ts";
import type { GameRun } from "./game_run.ts";
import { HANG_SECONDS, type Move } from "./move.ts";
import { byLabel, gathered, Shrinker } from "./shrink.ts";
import { Eyes } from "./sight.ts";

/** As long as a scenario waits after its last step. */
const AFTERMATH_MS = 200;
const LONGEST_SHRINKING_MS = 180_000;
/** For a game that is known to hang there. */
const QUICK_HANG_SECONDS = 2;
/** To see whether it comes at all, to be sure that it comes each time, and to say how often it does. */
const REPLAYS = { first: 5, steady: 3, counted: 10 };
const MOST_TRIES = 4;

export interface Finding {
  fault: Fault;
  seed: number;
  /** The shortest way that is known to lead to it. */
  moves: Move[];
  /** Ways to try first. */
  shortcuts: Move[][];
  /** How long its game had really run. */
  seconds: number;
  /** Set once it has been shrunk. */
  replays?: { came: number; of: number };
  /** The other faults on its way. One that comes at its last move, and before it, is likely its cause. */
  earlier: Fault[];
  cause?: Fault;
}

type Replay = Pick<Finding, "fault" | "moves" | "earlier" | "cause">;

/**
 * Shrinks a finding in place, and calls `onChange` whenever it has become better. `hasRival` says that a replay cannot
 * tell it from another finding.
 */
export async function shrinkFinding(
  finding: Finding,
  run: GameRun,
  hasRival: boolean,
  onChange: () => void,
): Promise<void> {
  let [came, replays, isRepeated] = [0, 0, false];
  const trial = async (moves: Move[], tries = 1): Promise<Move[] | undefined> => {
    for (let time = 0; time < tries; time++) {
      const seen = await replay(finding, moves, run);
      // What comes before the last move may be the rival, to which leaving out moves has led.
      if (seen === undefined || (hasRival && isRepeated && seen.moves.length < moves.length)) continue;
      // Its words are those of the replay, whose numbers the scenario will show.
      Object.assign(finding, seen, { fault: { ...seen.fault, scene: finding.fault.scene } });
      onChange();
      return seen.moves;
    }
  };
  const count = async (most: number): Promise<void> => {
    for (; replays < most; replays++) if (await replay(finding, finding.moves, run)) came++;
  };

  run.hangSeconds = QUICK_HANG_SECONDS;
  for (const moves of waysOf(finding, run)) isRepeated ||= await trial(moves) !== undefined;
  const hasMissed = !isRepeated;
  if (!isRepeated) isRepeated = await trial(finding.moves, REPLAYS.first - 1) !== undefined;
  if (!isRepeated) return void (finding.replays = { came: 0, of: REPLAYS.first });

  await count(REPLAYS.steady - 1);
  const tries = came === replays && !hasMissed ? 1 : MOST_TRIES;
  const endsAt = performance.now() + LONGEST_SHRINKING_MS;
  const shrinker = new Shrinker(finding.moves, (moves) => trial(moves, tries), () => performance.now() > endsAt);
  await shrinker.shrink(run.playground.screen !== "terminal");
  const waitsForHang = finding.fault.kind === "hang" && run.playground.screen !== "engine";
  const plain = (move: Move, isLast: boolean): Move =>
    move.kind === "key" || move.kind === "click" ? { ...move, isPlain: !(isLast && waitsForHang) } : move;
  shrinker.moves = await labelled(shrinker.moves, finding.seed, run);
  const worded = shrinker.moves.map((move, at, all) => byLabel(plain(move, at === all.length - 1)));
  if (!await shrinker.try(gathered(worded))) {
    await shrinker.reword(plain);
    await shrinker.reword(byLabel);
    await shrinker.try(gathered(shrinker.moves));
  }

  // A game that is only slow must not pass for one that hangs.
  [came, replays, run.hangSeconds] = [0, 0, HANG_SECONDS];
  await count(finding.fault.kind === "hang" && tries === 1 ? 1 : REPLAYS.steady);
  if (came < replays || tries > 1) await count(REPLAYS.counted);
  finding.replays = { came, of: replays };
}

/** The steps of `always` take time too, and in an engine may run frames, so a fault may need them in its way. */
function waysOf({ shortcuts, moves, seconds }: Finding, { playground: { always, screen } }: GameRun): Move[][] {
  const checks = always.map((_, index): Move => ({ kind: "check", index }));
  return [
    ...shortcuts,
    moves,
    ...checks.length > 0 ? [moves.flatMap((move) => [move, ...checks]).slice(0, -checks.length)] : [],
    // A replay does not look, and so is over sooner.
    ...screen === "engine" ? [] : [[...moves, { kind: "pause", seconds } as const]],
  ];
}

/** Gives each click the label that it meets now. It may have been blind, or have been made on another screen. */
async function labelled(moves: Move[], seed: number, run: GameRun): Promise<Move[]> {
  const [eyes, named] = [new Eyes(run), [...moves]];
  const last = moves.findLastIndex(({ kind }) => kind === "click");
  if (last !== -1) await run.begin(seed);
  for (let at = 0; at <= last && !run.isOver; at++) {
    const move = moves[at];
    if (move.kind === "click") {
      const { lines } = await eyes.look([]);
      named[at] = { ...move, label: lines.find((line) => contains(line, move))?.text ?? move.label };
    }
    if (at < last) await run.play(move);
  }
  return named;
}

/** Plays moves on a fresh game as their scenario would, but for going on after another fault. Nothing unless it comes. */
export async function replay({ fault, seed }: Finding, moves: Move[], run: GameRun): Promise<Replay | undefined> {
  const earlier: Fault[] = [];
  const outcome = (length: number): Replay | undefined => {
    const faults = run.takeFaults();
    const at = faults.findIndex((it) => isSame(it, fault));
    const others = faults.slice(0, at === -1 ? undefined : at).filter((it) => !earlier.some((old) => isSame(old, it)));
    earlier.push(...others.filter((it, position) => others.findIndex((old) => isSame(old, it)) === position));
    return at === -1 ? undefined : { fault: faults[at], moves: moves.slice(0, length), earlier, cause: others[0] };
  };
  await run.begin(seed);
  for (const [at, move] of moves.entries()) {
    const seen = outcome(at);
    if (seen !== undefined || run.isOver) return seen;
    if (!(await run.play(move)).isDone && !run.isOver) return undefined;
  }
  for (const index of checksAfter(fault, run.playground.always)) {
    if (!run.isOver) await run.play({ kind: "check", index });
  }
  const seen = outcome(moves.length);
  if (seen !== undefined) return seen;
  await run.linger(AFTERMATH_MS);
  return outcome(moves.length);
}

/** The steps of `always` with which a fault's scenario ends: the broken one, and those whose results it may use. */
export function checksAfter({ index }: Fault, always: { id?: string }[]): number[] {
  return index === undefined ? [] : [...always.keys()].filter((at) => at === index || (at < index && always[at].id));
}
