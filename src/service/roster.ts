/** A member's place on a `Roster`. */
export interface Place<T> {
  member?: T;
  before: Place<T>;
  after: Place<T>;
}

/**
 * What is under way, in order of arrival. A `Set` makes itself a new table every few dozen changes, and each old table
 * keeps the next and all its members from V8's young collection, which cost a tenth of a small call.
 */
export class Roster<T> {
  readonly #ends: Place<T> = { member: undefined, before: undefined!, after: undefined! };

  constructor() {
    this.#ends.before = this.#ends.after = this.#ends;
  }

  add(member: T): Place<T> {
    const { before } = this.#ends;
    return before.after = this.#ends.before = { member, before, after: this.#ends };
  }

  /** Does nothing for a place that has been given up. */
  remove(place: Place<T>): void {
    place.before.after = place.after;
    place.after.before = place.before;
    place.before = place.after = place;
  }

  all(): T[] {
    const members: T[] = [];
    for (let place = this.#ends.after; place !== this.#ends; place = place.after) members.push(place.member!);
    return members;
  }
}
