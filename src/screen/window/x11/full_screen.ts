import type { Rectangle } from "../../../picture/picture.ts";
import type { Packet } from "./connection.ts";
import { EVENT, MASK, type XServer } from "./server.ts";

const [REMOVE, TOGGLE] = [0, 2];

/**
 * Makes a window fill the display when it asks to, as a window manager would. A game takes that for granted and draws
 * at the display's size, so a window that stayed small would show only a corner of it.
 */
export class FullScreen {
  readonly #server: XServer;
  /** Where each window that fills the display was before. */
  readonly #before = new Map<number, Rectangle>();
  #queue: Promise<void> = Promise.resolve();

  constructor(server: XServer) {
    this.#server = server;
  }

  notice(event: Packet): void {
    const kind = event.u8(0) & 0x7f;
    if (kind === EVENT.destroy) this.#before.delete(event.u32(8));
    if (kind === EVENT.map) this.#inTurn(() => this.#onMap(event.u32(8)));
    if (kind !== EVENT.message || event.u32(8) !== this.#server.atoms._NET_WM_STATE) return;
    const [window, action] = [event.u32(4), event.u32(12)];
    const states = this.#filling([event.u32(16), event.u32(20)]);
    if (states.length === 0) return;
    this.#inTurn(() =>
      this.#set(window, action === REMOVE || (action === TOGGLE && this.#before.has(window)) ? [] : states)
    );
  }

  #inTurn(work: () => Promise<void>): void {
    // It fails only when the display has closed, which the next call reports.
    this.#queue = this.#queue.then(work).catch(() => {});
  }

  #filling(states: number[]): number[] {
    const { _NET_WM_STATE_FULLSCREEN, _NET_WM_STATE_MAXIMIZED_HORZ, _NET_WM_STATE_MAXIMIZED_VERT } = this.#server.atoms;
    return [_NET_WM_STATE_FULLSCREEN, _NET_WM_STATE_MAXIMIZED_HORZ, _NET_WM_STATE_MAXIMIZED_VERT]
      .filter((state) => states.includes(state));
  }

  async #onMap(window: number): Promise<void> {
    const states = this.#filling(await this.#server.numbers(window, "_NET_WM_STATE"));
    if (states.length > 0) await this.#set(window, states);
  }

  async #set(window: number, states: number[]): Promise<void> {
    const server = this.#server;
    const [root, display, now] = await Promise.all([
      server.attributes(server.root),
      server.geometry(server.root),
      server.geometry(window),
    ]);
    // The game's command may have brought a window manager of its own.
    if (now === undefined || root!.watched & MASK.redirect) return;
    const before = this.#before.get(window) ?? now.area;
    if (states.length > 0) this.#before.set(window, before);
    else if (!this.#before.delete(window)) return;
    server.setAtoms(window, "_NET_WM_STATE", states);
    server.place(window, states.length > 0 ? display!.area : before);
  }
}
