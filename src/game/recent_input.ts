import type { Catalog } from "../host/catalog.ts";
import { needsGame, type Request, type RequestEnd } from "../host/requests/requests.ts";
import { pressesAnything } from "../service/traits.ts";

/** How long a game may take to save and quit, once the call that told it to has ended. */
const QUIT_MS = 5000;

/** Knows whether the game has just been told something, so that its exit may be what was asked for. */
export class RecentInput {
  /** Whether this launch has had any input, beyond an engine's frames. */
  wasEver = false;
  readonly #catalog: Catalog;
  readonly #now: () => number;
  #open = 0;
  #lastAt = -Infinity;

  /** `now` must stand still while the game is held. */
  constructor(catalog: Catalog, now: () => number) {
    this.#catalog = catalog;
    this.#now = now;
  }

  get exists(): boolean {
    return this.#open > 0 || this.#now() - this.#lastAt < QUIT_MS;
  }

  /** Input is a call that reaches the game, and is not read-only. */
  onRequest(request: Request): RequestEnd | undefined {
    const tool = request.what === "call" ? this.#catalog.tools.get(request.name) : undefined;
    if (tool === undefined || tool.descriptor.tags?.includes("read-only")) return;
    if (!tool.traits.isInput && !needsGame(request, this.#catalog)) return;
    this.#open++;
    this.wasEver ||= pressesAnything(tool.traits, request.args);
    return (_result, error) => {
      this.#open--;
      if (error === undefined) this.note();
    };
  }

  note(): void {
    this.#lastAt = this.#now();
  }

  forget(): void {
    this.#lastAt = -Infinity;
    this.wasEver = false;
  }
}
