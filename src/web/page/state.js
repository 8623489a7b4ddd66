/** @import { Update } from "../messages.ts" */
import { byId, element, fill } from "./dom.js";
import { messageOf, request } from "./host.js";
import { jsonBlock } from "./values.js";

/** The game's state components. Reading one may run a command in the game, so only those that say they have changed are read again. */
export class State {
  #panel = byId("state");
  /** @type {Map<string, string>} */
  #components = new Map();
  /** @type {Set<string>} */
  #changed = new Set();
  #isReading = false;
  #gameState = "";

  constructor() {
    this.#panel.addEventListener("shown", () => this.#readUnlessIdle());
    byId("state-read").addEventListener("click", () => this.#read());
  }

  /** @param {Update} update */
  show({ changedState, game }) {
    const wasReady = this.#gameState === "ready";
    this.#gameState = game?.state ?? "";
    if (this.#panel.hidden) return;
    for (const name of changedState) this.#changed.add(name);
    if (this.#gameState === "ready" && !wasReady) this.#read();
    else if (this.#changed.size > 0 && !this.#isReading) this.#read([...this.#changed]);
  }

  #readUnlessIdle() {
    if (this.#gameState === "idle") {
      fill(this.#panel, element("p", { class: "empty" }, "The game has not been started."));
    } else this.#read();
  }

  /** @param {string[]} [names] */
  async #read(names) {
    this.#isReading = true;
    this.#changed.clear();
    try {
      const { components } = await request("state", { names });
      if (names === undefined) this.#components.clear();
      for (const { name, text } of components) this.#components.set(name, text);
      const rows = [...this.#components].map(([name, text]) =>
        element("div", { class: "component" }, element("div", { class: "name" }, name), jsonBlock(text))
      );
      fill(this.#panel, ...rows, rows.length === 0 && element("p", { class: "empty" }, "The game offers no state."));
    } catch (error) {
      fill(this.#panel, element("p", { class: "empty" }, messageOf(error)));
    }
    this.#isReading = false;
  }
}
