import { delay, settlesWithin } from "../../../system/delay.ts";
import type { Packet } from "./connection.ts";
import { EVENT, type XServer } from "./server.ts";

const MOST_ROUNDS = 3;
const [BETWEEN_ROUNDS_MS, PROMPT_MS] = [15, 60];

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

  /** Waits for the receipt last asked for, until it is this old. Gives false if it is still due then. */
  async arrival(withinMs: number): Promise<boolean> {
    if (this.#latest === undefined) return true;
    return await settlesWithin(this.#latest.promise, Math.max(0, this.#latest.askedAt + withinMs - performance.now()));
  }

  /**
   * Waits until a game has read its input and drawn what came of it, which a slow game does long after. It reads before
   * it draws, so the proof is a later receipt. One that was slow may have waited for the input's handler, not a frame.
   */
  async drawing(window: number, eachWithinMs: number): Promise<void> {
    for (let round = 1; round <= MOST_ROUNDS; round++) {
      if (round > 1) await delay(BETWEEN_ROUNDS_MS);
      const askedAt = performance.now();
      if (!await this.ask(window) || !await this.arrival(eachWithinMs)) return;
      if (round > 1 && performance.now() - askedAt < PROMPT_MS) return;
    }
  }

  notice(event: Packet): void {
    const isAnswer = (event.u8(0) & 0x7f) === EVENT.message && event.u32(12) === this.#server.atoms._NET_WM_PING;
    if (!isAnswer || event.u32(16) !== this.#stamp) return;
    this.#latest?.resolve();
    this.#latest = undefined;
  }
}
