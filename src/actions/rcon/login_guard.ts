import { Backoff } from "../../system/backoff.ts";
import type { Fault } from "./protocol.ts";

const REFUSED_MS = 60_000;

/** Says when a password may be tried again, since servers ban an address that keeps getting it wrong. */
export class LoginGuard {
  /** The failure that holds logins back. */
  fault?: Fault;
  /** From when a caller may try, and from when the host may of its own accord. */
  #from = { asked: 0, unasked: 0 };
  readonly #askedWaits = new Backoff(4000, 15_000);
  readonly #unaskedWaits = new Backoff(30_000, 600_000);
  #hasJustWorked = false;
  #hasWorked = false;

  /** How long a login must wait. */
  delayMs(by: "asked" | "unasked", now: number): number {
    return Math.max(0, this.#from[by] - now);
  }

  succeeded(): void {
    this.#hasJustWorked = this.#hasWorked = true;
    this.#from = { asked: 0, unasked: 0 };
    this.#askedWaits.reset();
    this.#unaskedWaits.reset();
  }

  failed(fault: Fault, now: number): void {
    if (fault.kind !== "refused" && fault.kind !== "unanswered") return;
    this.fault = fault;
    if (fault.kind === "refused") {
      this.#from = { asked: now + REFUSED_MS, unasked: Infinity };
    } else if (!this.#hasJustWorked) {
      // A server that starts or stops, or a proxy before it, also hangs up on the right password.
      const asked = now + this.#askedWaits.next();
      this.#from = { asked, unasked: this.#hasWorked ? asked : now + this.#unaskedWaits.next() };
    }
    this.#hasJustWorked = false;
  }
}
