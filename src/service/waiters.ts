import type { Call } from "./call.ts";

/** Calls that wait for something to happen. One that is cancelled leaves nothing behind. */
export class Waiters {
  readonly #waiting = new Set<() => void>();

  get size(): number {
    return this.#waiting.size;
  }

  /** Resolves to true when woken and to false after `withinMs`. Rejects when the call is cancelled. */
  wait(call: Call, withinMs?: number): Promise<boolean> {
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        clearTimeout(timer);
        this.#waiting.delete(wake);
      };
      const wake = (isWoken = true): void => {
        leave();
        resolve(isWoken);
      };
      const timer = withinMs === undefined ? undefined : setTimeout(() => wake(false), withinMs);
      this.#waiting.add(wake);
      call.onCancel((reason) => {
        leave();
        reject(reason);
      });
    });
  }

  /** Wakes the call that has waited longest, and says whether there was one. */
  wakeFirst(): boolean {
    const [first] = this.#waiting;
    first?.();
    return first !== undefined;
  }

  wakeAll(): void {
    for (const wake of this.#waiting) wake();
  }
}
