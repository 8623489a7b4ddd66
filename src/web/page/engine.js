/** @import { EngineView, Update } from "../messages.ts" */
import { byId, element, enable, fill, inputById, whenChanged } from "./dom.js";
import { act, messageOf, request } from "./host.js";
import { notifyOf } from "./notices.js";
import { Tree } from "./tree.js";
import { namedValue } from "./values.js";
import { whyDown } from "./words.js";

/** Between two reads, and nine times as long as the last took if that is more, so that the game keeps its pace. */
const REST_MS = 300;
const LONGEST_REST_MS = 3000;

/** The inside of an engine's game: its frame, the buttons that run it, its `watch` values and its tree. */
export class Engine {
  #panel = byId("engine");
  #search = inputById("engine-search");
  #tree = new Tree(byId("tree"), () => this.#readSoon());
  /** @type {Update["game"]} */
  #game;
  #dueAt = 0;
  #isReading = false;
  #hasTools = false;

  constructor() {
    this.#panel.addEventListener("shown", () => this.#readSoon());
    this.#search.addEventListener("input", () => this.#readSoon());
    byId("engine-frames").addEventListener("keydown", ({ key }) => key === "Enter" && byId("engine-step").click());
    /** @type {Record<string, () => Promise<unknown>>} */
    const actions = {
      run: () => act("realtime", { isOn: true }),
      pause: () => act("realtime", { isOn: false }),
      step: () => act("run", { tool: "engine/step", fields: { frames: inputById("engine-frames").value || "1" } }),
    };
    for (const [name, action] of Object.entries(actions)) {
      const control = byId(`engine-${name}`);
      control.addEventListener(
        "click",
        () => control.ariaDisabled === "true" || action().then(() => this.#readSoon(), notifyOf),
      );
    }
  }

  /** @param {Update} update */
  show({ tools, game }) {
    this.#game = game;
    if (tools !== undefined) {
      const names = tools.map(({ name }) => name);
      this.#hasTools = names.includes("engine/tree") || names.includes("engine/step");
      byId("engine-controls").hidden = !names.includes("engine/step");
    }
    byId("engine-tab").hidden = !this.#hasTools && game?.frame === undefined;
    if (byId("engine-tab").hidden && !this.#panel.hidden) byId("calls-tab").click();
    const frame = game?.frame === undefined ? "" : `Frame ${game.frame}`;
    for (const id of ["engine-frame", "game-frame"]) if (byId(id).textContent !== frame) byId(id).textContent = frame;

    const down = whyDown(game);
    // A role without host/status cannot know whether the game is held.
    const [isHeld, isLetRun] = game === undefined
      ? [true, true]
      : [game.paused === true, game.paused === false && !down && !game.person];
    enable(byId("engine-run"), isHeld);
    enable(byId("engine-step"), isHeld);
    enable(byId("engine-pause"), isLetRun);
    const alwaysRuns = game !== undefined && game.paused === undefined && "The game runs by itself (engine.realtime).";
    this.#note(
      down ?? (game?.person ? "The game runs in real time while a person has it." : alwaysRuns || ""),
      down !== undefined,
    );
    this.#read();
  }

  showGone() {
    byId("game-frame").textContent = "";
    this.#note("This is what the host showed last.", true);
  }

  /**
   * @param {string} text
   * @param {boolean} isOld
   */
  #note(text, isOld) {
    if (byId("engine-note").textContent !== text) byId("engine-note").textContent = text;
    this.#panel.classList.toggle("is-old", isOld);
  }

  #readSoon() {
    this.#dueAt = 0;
    this.#read();
  }

  async #read() {
    if (this.#panel.hidden || document.hidden || whyDown(this.#game)) return;
    if (this.#isReading || performance.now() < this.#dueAt) return;
    const [began, open] = [performance.now(), [...this.#tree.open]];
    [this.#isReading, this.#dueAt] = [true, Infinity];
    const view = await request("engine", { match: this.#search.value.trim(), open }).catch((error) => (
      { listings: [], top: { nodes: [], note: messageOf(error) }, watch: undefined }
    ));
    showWatch(view.watch);
    this.#tree.show({ top: { nodes: [], note: "Your role may not read the tree." }, ...view }, open);
    this.#isReading = false;
    if (this.#dueAt === 0) return this.#readSoon();
    this.#dueAt = performance.now() + Math.min(Math.max(REST_MS, 9 * (performance.now() - began)), LONGEST_REST_MS);
  }
}

const showWatch = whenChanged((/** @type {EngineView["watch"]} */ watch) => {
  byId("watch").hidden = watch === undefined;
  fill(
    byId("watch"),
    ...(watch?.values ?? []).map(namedValue),
    watch?.note && element("p", { class: "error" }, watch.note),
  );
});
