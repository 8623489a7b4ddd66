/** @import { ComponentView, Update } from "../messages.ts" */
import { byId, element, fill } from "./dom.js";
import { messageOf, request } from "./host.js";
import { jsonBlock } from "./values.js";
import { clockTime, whyDown } from "./words.js";

const MOVES_GAME = `Reading it lets the game run, so only "Read again" does.`;

/**
 * The game's state components. Reading one may run a command in the game, so they are read when the panel or the game
 * comes, and then only those that say they have changed. Each tells when it was read.
 */
export class State {
  #panel = byId("state");
  /** @type {Map<string, ComponentView & { time?: number, isOld?: boolean }>} */
  #components = new Map();
  /** @type {Set<string> | "all"} */
  #due = "all";
  #insists = false;
  #isReading = false;
  #problem = "";
  /** @type {Update | undefined} */
  #update;
  /** Counts the changes after which all that was read is old. */
  #era = 0;

  constructor() {
    this.#panel.addEventListener("shown", () => this.#readAll(false));
    byId("state-read").addEventListener("click", () => this.#readAll(true));
  }

  /**
   * @param {Update} update
   * @param {boolean} isNewHost
   */
  show(update, isNewHost) {
    const hasChanged = update.stateVersion !== this.#update?.stateVersion;
    // An engine's `watch` changes with its frames, and does not say so.
    const changed = [...update.changedState, ...update.game?.frame === this.#update?.game?.frame ? [] : ["watch"]];
    this.#update = update;
    if (isNewHost) this.#components.clear();
    if (isNewHost || hasChanged) this.#outdate();
    if (this.#due !== "all") { for (const name of changed) this.#due.add(name); }
    this.#read();
  }

  showGone() {
    this.#outdate();
  }

  #outdate() {
    this.#era++;
    for (const component of this.#components.values()) component.isOld = true;
    [this.#due, this.#problem] = ["all", ""];
    this.#draw();
  }

  /** @param {boolean} insists */
  #readAll(insists) {
    [this.#due, this.#insists] = ["all", insists];
    this.#read();
  }

  async #read() {
    const [due, insists, era] = [this.#due, this.#insists, this.#era];
    // A read would launch a game that is idle, and wait for one that is starting.
    const mustWait = ["idle", "starting", "stopping"].includes(this.#update?.game?.state ?? "");
    if (this.#panel.hidden || this.#isReading || mustWait || (due !== "all" && due.size === 0)) return;
    const next = new Set();
    [this.#due, this.#insists, this.#isReading] = [next, false, true];
    try {
      const { components } = await request("state", { names: due === "all" ? undefined : [...due], insists });
      if (era !== this.#era) return;
      // What a game that is down has published last stays, marked as old.
      const isUp = whyDown(this.#update?.game) === undefined;
      const names = new Set(components.map(({ name }) => name));
      for (const name of this.#components.keys()) {
        if (due === "all" && isUp && !names.has(name)) this.#components.delete(name);
      }
      for (const component of components) {
        const { name, text, error, movesGame } = component;
        const last = { ...this.#components.get(name), ...component, error };
        if (text !== undefined) this.#components.set(name, { name, text, time: Date.now() });
        else this.#components.set(name, { ...last, isOld: true });
        if (text === undefined && error === undefined && !movesGame) next.add(name);
      }
      this.#problem = "";
    } catch (error) {
      this.#problem = messageOf(error);
    } finally {
      this.#isReading = false;
    }
    this.#draw();
  }

  #draw() {
    const rows = [...this.#components.values()].map(({ name, text, error, movesGame, time, isOld }) =>
      element(
        "div",
        { class: isOld ? "component is-old" : "component" },
        element(
          "div",
          { class: "row" },
          element("span", { class: "name" }, name),
          time !== undefined && isOld && element("span", { "class": "tag", "data-tone": "warn" }, "old"),
          time !== undefined && element("span", { class: "faint" }, `read at ${clockTime(time)}`),
        ),
        error !== undefined && element("p", { class: "error" }, error),
        movesGame && element("p", { class: "faint" }, MOVES_GAME),
        text === undefined && !error && !movesGame && element("p", { class: "faint" }, "Reading…"),
        text !== undefined && jsonBlock(text),
      )
    );
    const none = this.#update?.role ? "There is no state that your role may read." : "The game offers no state.";
    const empty = this.#due === "all" ? "Reading…" : none;
    const note = this.#problem || whyDown(this.#update?.game) || (rows.length === 0 && empty);
    fill(this.#panel, note && element("p", { class: rows.length === 0 ? "empty" : "gap" }, note), ...rows);
  }
}
