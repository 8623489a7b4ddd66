import { Backoff } from "../../system/backoff.ts";
import { messageOf } from "../../text/wording.ts";
import type { ActionContext } from "../action.ts";
import type { Logins } from "./logins.ts";
import { Fault } from "./protocol.ts";

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 2000;

/** Keeps the link open while the game runs, so that what the server says arrives without a call. */
export class Listener {
  readonly #logins: Logins;
  readonly #context: Pick<ActionContext, "game" | "warn">;
  readonly #waits = new Backoff(FIRST_RETRY_MS, LONGEST_RETRY_MS);
  #timer?: ReturnType<typeof setTimeout>;
  #isStopped = false;
  #warned?: string;

  constructor(logins: Logins, context: Pick<ActionContext, "game" | "warn">) {
    this.#logins = logins;
    this.#context = context;
    this.#lookIn(0);
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
  }

  #lookIn(ms: number): void {
    if (!this.#isStopped) this.#timer = setTimeout(() => this.#look(), ms);
  }

  async #look(): Promise<void> {
    const { state } = this.#context.game.status();
    if (state !== "ready" && state !== "none") {
      this.#waits.reset();
      return this.#lookIn(2 * FIRST_RETRY_MS);
    }
    try {
      if (this.#logins.guard.delayMs("unasked", performance.now()) === 0) await this.#stayConnected();
    } catch (error) {
      // A game that we launched may open its port a little after it is ready.
      const isEarly = error instanceof Fault && error.kind === "unreachable" && state === "ready" &&
        this.#waits.upcoming < LONGEST_RETRY_MS;
      const message = messageOf(error instanceof Fault ? await this.#logins.explain(error) : error);
      if (!isEarly && !this.#isStopped && message !== this.#warned) {
        this.#warned = message;
        this.#context.warn?.(`No output comes over RCON, because ${message}`);
      }
    }
    this.#lookIn(this.#waits.next());
  }

  async #stayConnected(): Promise<void> {
    const link = await this.#logins.link();
    const openedAt = performance.now();
    this.#warned = undefined;
    await link.closed;
    if (performance.now() - openedAt > LONGEST_RETRY_MS) this.#waits.reset();
  }
}
