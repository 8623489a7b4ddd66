// Makes the way to a fault short and plain, by trying changes to it and keeping those with which the fault still comes.
import { kindOf, type Move, secondsOf, tapOf } from "./move.ts";

/** The lengths that a person would write, in seconds. */
const ROUND_TIMES = [0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30, 45, 60, 90, 120];
/** Up to this many moves, each two of them are left out together, as a step into a menu and the one out of it. */
const FEW = 6;
/** A way that has borne none of so many cuts in a row is mostly needed, as one that counts to twenty. */
const PATIENCE = 24;
const LONG_ROW = 3;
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

  /** `mayHold` lets a hold stand for several presses. In a terminal it only repeats the key, and not exactly. */
  async shrink(mayHold = true): Promise<void> {
    if (this.moves.length < 2 || !await this.#endInPause()) {
      const inputs = this.moves.filter(({ kind }) => kind !== "pause");
      if (!await this.try(inputs.map(tapOf))) await this.try(inputs);
    }
    for (let length = Infinity; this.moves.length < length && !this.#isSpent();) {
      length = this.moves.length;
      await this.#dropRuns();
      if (mayHold) await this.#joinPresses();
      await this.#joinPauses();
      if (this.moves.length === length) await this.#dropPairs();
    }
    for (let at = 0; at < this.moves.length && !this.#isSpent(); at++) await this.#lessen(at);
  }

  /** Rewords each move that the fault can bear that of: all at once if it can. */
  async reword(change: (move: Move, isLast: boolean) => Move): Promise<void> {
    const changed = (only?: number): Move[] =>
      this.moves.map((move, at) => (only ?? at) === at ? change(move, at === this.moves.length - 1) : move);
    if (await this.try(changed())) return;
    for (let at = 0; at < this.moves.length && !this.#isSpent(); at++) await this.try(changed(at));
  }

  /** If the fault comes with time and not with the last input, a pause as long as the whole way frees the other moves. */
  #endInPause(): Promise<boolean> {
    const pause: Move = { kind: "pause", seconds: this.#timeOf(0, this.moves.length) };
    return this.try(this.moves.with(-1, pause));
  }

  /** Leaves out ever shorter runs of moves. The last move is the least likely to be needless. */
  async #dropRuns(): Promise<void> {
    for (let size = this.moves.length >> 1 || 1; size >= 1; size = size === 3 ? 2 : size >> 1) {
      if (size <= this.moves.length / 4) await this.#dropKinds();
      const stride = size === 2 && this.moves.length <= 2 * FEW ? 1 : size;
      for (let at = 0, since = this.#failed.size; at < this.moves.length && !this.#isSpent();) {
        if (this.#failed.size - since >= PATIENCE) break;
        const length = Math.min(size, Math.max(1, this.moves.length - 1 - at));
        if (await this.try(this.moves.toSpliced(at, length))) since = this.#failed.size;
        else at += Math.min(stride, length);
      }
    }
  }

  /** Leaves out all presses of a key at once, or all clicks on a label, which may be strewn between the needed moves. */
  async #dropKinds(): Promise<void> {
    for (const kind of new Set(this.moves.map(kindOf))) {
      const others = this.moves.filter((move) => kindOf(move) !== kind);
      const isWorthTrying = others.length < this.moves.length - 2 && kind !== kindOf(this.moves.at(-1)!);
      if (isWorthTrying && !this.#isSpent()) await this.try(others);
    }
  }

  async #dropPairs(): Promise<void> {
    for (let one = 0; one < this.moves.length - 2 && this.moves.length <= FEW; one++) {
      for (let other = one + 2; other < this.moves.length - 1 && !this.#isSpent(); other++) {
        if (await this.try(this.moves.filter((_, at) => at !== one && at !== other))) return;
      }
    }
  }

  /** Makes one hold of several presses of a key. */
  async #joinPresses(): Promise<void> {
    for (let at = 0; at < this.moves.length - 1 && !this.#isSpent(); at++) {
      const first = this.moves[at];
      if (first.kind !== "key" && first.kind !== "action") continue;
      let length = 1;
      while (at + length < this.moves.length && kindOf(this.moves[at + length]) === kindOf(first)) length++;
      const joined = this.moves.toSpliced(at, length, { ...first, hold: this.#timeOf(at, length) });
      if (length > 1 && !await this.try(joined)) at += length - 1;
    }
  }

  /** Makes one pause of moves that only let time pass. */
  async #joinPauses(): Promise<void> {
    for (let size = this.moves.length; size >= 2; size >>= 1) {
      for (
        let end = this.moves.length;
        end >= size && !this.#isSpent();
        end = Math.min(end - size, this.moves.length)
      ) {
        const pause: Move = { kind: "pause", seconds: this.#timeOf(end - size, size) };
        const isWorthTrying = pause.seconds >= 2 || this.moves.slice(end - size, end).some((it) => it.kind === "pause");
        if (isWorthTrying) await this.try(this.moves.toSpliced(end - size, size, pause));
      }
    }
  }

  /** Shortens a hold or a pause, takes a key out of two, and leaves out a tool's arguments. */
  async #lessen(at: number): Promise<void> {
    const put = (move: Move): Promise<boolean> => this.try(this.moves.with(at, move));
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
    for (
      let times = ROUND_TIMES.filter((it) => it <= next && it !== seconds);
      times.length > 0 && at < this.moves.length;
    ) {
      const middle = times.length >> 1;
      const isEnough = await put({ ...move, [move.kind === "pause" ? "seconds" : "hold"]: times[middle] });
      times = isEnough ? times.slice(0, middle) : times.slice(middle + 1);
    }
  }

  #timeOf(at: number, length: number): number {
    return Math.round(100 * this.moves.slice(at, at + length).reduce((sum, move) => sum + secondsOf(move), 0)) / 100;
  }

  /** Takes these moves if the fault comes with them. */
  async try(moves: Move[]): Promise<boolean> {
    const key = JSON.stringify(moves);
    if (key === JSON.stringify(this.moves)) return moves.length > 0;
    const needed = this.#failed.has(key) ? undefined : await this.#trial(moves);
    if (needed === undefined) this.#failed.add(key);
    this.moves = needed ?? this.moves;
    return needed !== undefined;
  }
}

/** Makes one step of each row of taps of one key. */
export function gathered(moves: Move[]): Move[] {
  const rows: Move[][] = [];
  for (const move of moves) {
    const isMore = move.kind === "key" && !move.hold && JSON.stringify(move) === JSON.stringify(rows.at(-1)?.[0]);
    if (isMore) rows.at(-1)!.push(move);
    else rows.push([move]);
  }
  return rows.flatMap((row) => row.length < LONG_ROW ? row : [{ ...row[0], times: row.length }]);
}

/** A click that names its label, which bears a button that moves. A highlight's arrow is no part of the label. */
export function byLabel(move: Move): Move {
  const label = move.kind === "click" ? move.label?.replace(STRAY_MARKS, "") || move.label : undefined;
  return move.kind === "click" && label ? { ...move, label, isByLabel: true } : move;
}
