import type { Call } from "./call.ts";
import { Waiters } from "./waiters.ts";

/** Lets a number of calls work at once, and the others in order of arrival. */
export class CallQueue {
  readonly #waiters = new Waiters();
  #width: number;
  #working = 0;

  constructor(width: number) {
    this.#width = width;
  }

  resize(width: number): void {
    this.#width = width;
    this.#admit();
  }

  /** Runs `work` in its turn, which lasts until its promise settles. A call cancelled before its turn never runs. */
  async run<T>(call: Call, work: () => Promise<T>): Promise<T> {
    if (this.#working < this.#width) {
      this.#working++;
    } else {
      await call.hold("earlier calls to finish", this.#waiters.wait(call));
    }
    try {
      call.throwIfCancelled();
      return await work();
    } finally {
      this.#working--;
      this.#admit();
    }
  }

  #admit(): void {
    while (this.#working < this.#width && this.#waiters.wakeFirst()) this.#working++;
  }
}
