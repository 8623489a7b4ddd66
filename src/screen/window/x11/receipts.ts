import { settlesWithin } from "../../../system/delay.ts";
import type { Packet } from "./connection.ts";
import { EVENT, type XServer } from "./server.ts";

/** Learns when a game has read its input so far. Most toolkits answer a window manager's ping in turn with other events. */
export class Receipts {
  readonly #server: XServer;
  #stamp = 0;
  #latest?: PromiseWithResolvers<void> & { askedAt: number };

  constructor(server: XServer) {
    this.#server = server;
  }

  /** Asks for a receipt, and says whether the window gives them. */
  async ask(window: number): Promise<boolean> {
    const isAsked = await this.#server.tell(window, "_NET_WM_PING", ++this.#stamp).catch(() => false);
    this.#latest = isAsked ? { ...Promise.withResolvers(), askedAt: performance.now() } : undefined;
    return isAsked;
  }

  /** Waits for the receipt last asked for, until it is this old. */
  async arrival(withinMs: number): Promise<void> {
    if (this.#latest === undefined) return;
    await settlesWithin(this.#latest.promise, Math.max(0, this.#latest.askedAt + withinMs - performance.now()));
  }

  notice(event: Packet): void {
    const isAnswer = (event.u8(0) & 0x7f) === EVENT.message && event.u32(12) === this.#server.atoms._NET_WM_PING;
    if (!isAnswer || event.u32(16) !== this.#stamp) return;
    this.#latest?.resolve();
    this.#latest = undefined;
  }
}
