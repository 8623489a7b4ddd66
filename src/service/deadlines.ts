import { unrefTimer } from "../system/delay.ts";
import { type Place, Roster } from "./roster.ts";

/** Something that must be told when its time is up. */
export interface Deadline {
  /** On the clock of `performance.now`. It may be put off. */
  due: number;
  expire(): void;
  /** Set by `Deadlines` while it is open. */
  place?: Place<Deadline>;
}

/** Many deadlines on one timer. A timer for each call cost a tenth of a small call, and almost none of them fires. */
export class Deadlines {
  readonly #open = new Roster<Deadline>();
  #timer?: ReturnType<typeof setTimeout>;
  #timerDue = Infinity;

  add(deadline: Deadline): void {
    deadline.place ??= this.#open.add(deadline);
    if (deadline.due < this.#timerDue) this.#setTimer(deadline.due);
  }

  remove(deadline: Deadline): void {
    if (deadline.place !== undefined) this.#open.remove(deadline.place);
    deadline.place = undefined;
  }

  #setTimer(due: number): void {
    clearTimeout(this.#timer);
    this.#timerDue = due;
    this.#timer = setTimeout(() => this.#expire(), Math.max(0, Math.ceil(due - performance.now())));
    // What a call waits for keeps the process alive. A deadline that has been met must not.
    unrefTimer(this.#timer);
  }

  #expire(): void {
    const now = performance.now();
    this.#timerDue = Infinity;
    for (const deadline of this.#open.all()) {
      if (deadline.place === undefined) continue;
      this.remove(deadline);
      if (deadline.due > now) this.add(deadline);
      else deadline.expire();
    }
  }
}
