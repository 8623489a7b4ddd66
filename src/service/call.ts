import type { JsonObject } from "../text/json.ts";
import { duration } from "../text/wording.ts";
import type { CallNotes } from "./call_notes.ts";
import { type Deadline, Deadlines } from "./deadlines.ts";
import type { Holds } from "./holds.ts";
import { HostError } from "./host_error.ts";

export type Arguments = JsonObject;

/** Does the work behind a tool, a resource or a state component. Its arguments are valid, and it throws `HostError`s. */
export type Action = (args: Arguments, call: Call) => Promise<unknown>;

export interface Progress {
  progress: number;
  total?: number;
  message?: string;
}

/** Something that only the client's side can answer. `params` and the answer have the shapes that MCP gives them. */
export interface Question {
  kind: "elicitation" | "sampling";
  params: JsonObject;
}

const deadlines = new Deadlines();

/**
 * One request on its way through the host: how it is cancelled, and how it reaches back to its client.
 * It stands in for an `AbortSignal`, which costs more to create than the rest of a small call.
 */
export class Call {
  /** Set once nobody waits for the call any more. */
  reason?: HostError;
  /** What the call is held up by, for the message if it times out: "the game's answer". */
  waitingFor?: string;
  /** Whether it waits for its turn or for the game, and has done nothing yet. */
  isHeld = false;
  /** How many of this call and its inner calls stand in a `CallQueue`. Only the outermost call counts them. */
  queued = 0;
  /** Set by a front end whose client wants progress. */
  onProgress?: (progress: Progress) => void;
  /** Set by a front end whose client can answer questions. It rejects with a `HostError` for a kind that it cannot. */
  ask?: (question: Question) => Promise<unknown>;
  /** Set by a front end that only writes a tool's result out as JSON. The result may then be a `JsonText`. */
  takesJsonText = false;
  /** Set by a front end whose client does not itself hold its calls back while attention blocks. */
  heedsAttention = false;
  /** Set on a call that the host makes itself. It waits for no game, and runs also while the host is stopping. */
  purpose?: "game.ready" | "game.stop";
  /** Set on the looks by which the live page keeps itself up to date. They are no client's doing, and leave no record. */
  isWatching = false;
  /** While it waits for the game: the game's last lines, for the error if it times out. */
  gameOutput?: () => string;
  /** Set by a front end that lets a client's calls go on for a moment after it has left. */
  holds?: Holds;
  /** Ends the message if it times out, in place of the advice that came with its deadline. */
  timeoutAdvice?: (call: Call) => string;
  /** What the error will carry if the call fails, however it does. */
  failureData?: JsonObject;
  /** What is called, once the host has taken the call up. */
  name?: string;
  /** The call that made this one. */
  outer?: Call;
  /** Made by `notesOf`. In a `WeakMap`, they would make each step of a batch costly to collect. */
  notes?: CallNotes;
  #listeners?: ((reason: HostError) => void)[];
  #inner?: Set<Call>;
  #deadline?: Deadline;

  /** A call that this one makes. It reaches the same client, and ends no later than this one does. */
  inner(): Call {
    const inner = new Call();
    inner.outer = this;
    inner.purpose = this.purpose;
    inner.isWatching = this.isWatching;
    inner.ask = this.ask;
    inner.heedsAttention = this.heedsAttention;
    if (this.reason === undefined) (this.#inner ??= new Set()).add(inner);
    else inner.cancel(this.reason);
    return inner;
  }

  /** Does some work with an inner call, and finishes that. */
  async withInner<T>(work: (inner: Call) => Promise<T>): Promise<T> {
    const inner = this.inner();
    try {
      return await work(inner);
    } finally {
      inner.finish();
    }
  }

  /** The call that a client made, which is this one unless it is an inner call. */
  get outermost(): Call {
    return this.outer?.outermost ?? this;
  }

  cancel(reason: HostError = new HostError("cancelled", "it was cancelled")): void {
    if (this.reason !== undefined) return;
    this.reason = reason;
    const listeners = this.#listeners;
    this.finish();
    listeners?.forEach((listener) => listener(reason));
  }

  /** Runs the listener when the call is cancelled, which is at once if it already was. */
  onCancel(listener: (reason: HostError) => void): void {
    if (this.reason !== undefined) listener(this.reason);
    else (this.#listeners ??= []).push(listener);
  }

  throwIfCancelled(): void {
    if (this.reason !== undefined) throw this.reason;
  }

  /** The promise's outcome, unless the call is cancelled first. */
  race<T>(promise: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      promise.then(resolve, reject);
      this.onCancel(reject);
    });
  }

  /** Waits for something that must come before the call can do anything. */
  async hold(what: string, wait: Promise<unknown>): Promise<void> {
    [this.waitingFor, this.isHeld] = [what, true];
    await wait;
    [this.waitingFor, this.isHeld] = [undefined, false];
  }

  /** Times the call out after `milliseconds`, of which `spent` have passed. `advice` ends the message. */
  expireAfter(milliseconds: number, advice?: (call: Call) => string, spent = 0): void {
    this.clearExpiry();
    const expire = (): void => {
      const waiting = this.waitingFor === undefined ? "" : ` waiting for ${this.waitingFor}`;
      this.cancel(
        new HostError(
          "timeout",
          `it timed out after ${duration(deadline.due - began)}${waiting}${
            (this.timeoutAdvice ?? advice)?.(this) ?? ""
          }`,
          this.gameOutput?.(),
        ),
      );
    };
    const began = performance.now() - spent;
    const deadline = this.#deadline = { due: began + milliseconds, expire, place: undefined };
    deadlines.add(deadline);
  }

  /** Puts the deadline off, if there is one, by time that the call was asked to take. */
  postponeExpiry(milliseconds: number): void {
    if (this.#deadline !== undefined) this.#deadline.due += Math.max(0, milliseconds);
  }

  /** Waits for something that counts against no deadline, up to `mostMs`: neither this call's, nor those around it. */
  async offTheClock<T>(wait: Promise<T>, mostMs: number): Promise<T> {
    const [deadline, began] = [this.#deadline, performance.now()];
    this.postponeExpiry(mostMs);
    try {
      return await (this.outer?.offTheClock(wait, mostMs) ?? wait);
    } finally {
      if (deadline !== undefined && deadline === this.#deadline) {
        deadline.due -= Math.max(0, mostMs - (performance.now() - began));
        deadlines.add(deadline);
      }
    }
  }

  clearExpiry(): void {
    if (this.#deadline !== undefined) deadlines.remove(this.#deadline);
    this.#deadline = undefined;
  }

  /** Lets go of the deadline, the listeners and the inner calls once the call has its outcome. */
  finish(): void {
    this.clearExpiry();
    this.#listeners = undefined;
    if (this.outer !== undefined) this.outer.#inner?.delete(this);
    this.#inner?.forEach((inner) => inner.cancel(this.reason));
  }
}
