// Makes the way to a fault short and plain, by trying changes to it and keeping those with which the fault still comes.
import { type Move, secondsOf } from "./move.ts";

/** The lengths that a person would write, in seconds. */
const ROUND_TIMES = [0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30, 45, 60, 90, 120];
/** Up to this many moves, each two of them are left out together, as a step into a menu and the one out of it. */
const FEW = 9;
const STRAY_MARKS = /^[^\p{L}\p{N}]+|[^\p{L}\p{N}]+$/gu;

/** Replays moves. If the fault comes, gives those that it took. */
export type Trial = (moves: Move[]) => Promise<Move[] | undefined>;

export class Shrinker {
  moves: Move[];
  readonly #trial: Trial;
  readonly #isSpent: () => boolean;
  readonly #failed = new Set<string>();

  /** `isSpent` ends the search for fewer moves. */
  constructor(moves: Move[], trial: Trial, isSpent: () => boolean) {
    [this.moves, this.#trial, this.#isSpent] = [moves, trial, isSpent];
  }

  async shrink(): Promise<void> {
    await this.#try(this.moves.filter(({ kind }) => kind !== "pause"));
    for (let length = Infinity; this.moves.length < length && !this.#isSpent();) {
      length = this.moves.length;
      await this.#dropRuns();
      await this.#join();
      if (this.moves.length === length) await this.#dropPairs();
    }
    for (let at = 0; at < this.moves.length && !this.#isSpent(); at++) await this.#lessen(at);
  }

  /** Rewords each move that the fault can bear that of: all at once if it can. */
  async reword(change: (move: Move, isLast: boolean) => Move): Promise<void> {
    const changed = (only?: number): Move[] =>
      this.moves.map((move, at) => (only ?? at) === at ? change(move, at === this.moves.length - 1) : move);
    if (await this.#try(changed())) return;
    for (let at = 0; at < this.moves.length && !this.#isSpent(); at++) await this.#try(changed(at));
  }

  /** Leaves out ever shorter runs of moves. The last move is the least likely to be needless. */
  async #dropRuns(): Promise<void> {
    for (let size = this.moves.length >> 1 || 1; size >= 1; size = size === 3 ? 2 : size >> 1) {
      const stride = size === 2 && this.moves.length <= 2 * FEW ? 1 : size;
      for (let at = 0; at < this.moves.length && !this.#isSpent();) {
        const length = Math.min(size, Math.max(1, this.moves.length - 1 - at));
        if (!await this.#try(this.moves.toSpliced(at, length))) at += Math.min(stride, length);
      }
    }
  }

  async #dropPairs(): Promise<void> {
    for (let one = 0; one < this.moves.length - 2 && this.moves.length <= FEW; one++) {
      for (let other = one + 2; other < this.moves.length - 1 && !this.#isSpent(); other++) {
        if (await this.#try(this.moves.filter((_, at) => at !== one && at !== other))) return;
      }
    }
  }

  /** Makes one hold of several presses of a key, and one pause of moves that only let time pass. */
  async #join(): Promise<void> {
    for (let at = 0; at < this.moves.length - 1 && !this.#isSpent(); at++) {
      const first = this.moves[at];
      if (first.kind !== "key" && first.kind !== "action") continue;
      const isSame = (move: Move): boolean => JSON.stringify(tapOf(move)) === JSON.stringify(tapOf(first));
      let length = 1;
      while (at + length < this.moves.length && isSame(this.moves[at + length])) length++;
      if (length > 1) await this.#try(this.moves.toSpliced(at, length, { ...first, hold: this.#timeOf(at, length) }));
    }
    for (let size = this.moves.length; size >= 2; size >>= 1) {
      for (
        let end = this.moves.length;
        end >= size && !this.#isSpent();
        end = Math.min(end - size, this.moves.length)
      ) {
        const pause: Move = { kind: "pause", seconds: this.#timeOf(end - size, size) };
        const isWorthTrying = pause.seconds >= 2 || this.moves.slice(end - size, end).some((it) => it.kind === "pause");
        if (isWorthTrying) await this.#try(this.moves.toSpliced(end - size, size, pause));
      }
    }
  }

  /** Shortens a hold or a pause, takes a key out of two, and leaves out a tool's arguments. */
  async #lessen(at: number): Promise<void> {
    const put = (move: Move): Promise<boolean> => this.#try(this.moves.with(at, move));
    let move = this.moves[at];
    if (move.kind === "tool") {
      for (const name of Object.keys(move.args)) {
        const { [name]: _, ...args } = move.args;
        if (at < this.moves.length && await put({ ...move, args })) move = { ...move, args };
      }
    }
    if (move.kind === "key" && /.\+./.test(move.key)) {
      const chord = move;
      for (const key of chord.key.split("+")) {
        if (move === chord && await put({ ...chord, key })) move = { ...chord, key };
      }
    }
    const seconds = move.kind === "pause" ? move.seconds : "hold" in move ? move.hold : undefined;
    if (seconds === undefined || at >= this.moves.length || (move.kind !== "pause" && await put(tapOf(move)))) return;
    // The next round time reads better than an odd one.
    const next = ROUND_TIMES.find((it) => it >= seconds) ?? seconds;
    for (let times = ROUND_TIMES.filter((it) => it <= next && it !== seconds); times.length > 0 && at < this.moves.length;) {
      const middle = times.length >> 1;
      const isEnough = await put({ ...move, [move.kind === "pause" ? "seconds" : "hold"]: times[middle] });
      times = isEnough ? times.slice(0, middle) : times.slice(middle + 1);
    }
  }

  #timeOf(at: number, length: number): number {
    return Math.round(100 * this.moves.slice(at, at + length).reduce((sum, move) => sum + secondsOf(move), 0)) / 100;
  }

  async #try(moves: Move[]): Promise<boolean> {
    const key = JSON.stringify(moves);
    if (key === JSON.stringify(this.moves)) return moves.length > 0;
    const needed = this.#failed.has(key) ? undefined : await this.#trial(moves);
    if (needed === undefined) this.#failed.add(key);
    this.moves = needed ?? this.moves;
    return needed !== undefined;
  }
}

/** A click that names its label, which bears a button that moves. A highlight's arrow is no part of the label. */
export function byLabel(move: Move): Move {
  const label = move.kind === "click" ? move.label?.replace(STRAY_MARKS, "") || move.label : undefined;
  return move.kind === "click" && label ? { ...move, label, isByLabel: true } : move;
}

function tapOf(move: Move): Move {
  return move.kind === "key" || move.kind === "action" ? { ...move, hold: undefined } : move;
}
