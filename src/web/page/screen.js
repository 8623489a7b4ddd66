/** @import { ScreenView, Update } from "../messages.ts" */
import { Canvas } from "./canvas.js";
import { listen, send } from "./channel.js";
import { Checks } from "./checks.js";
import { byId } from "./dom.js";
import { Input } from "./input.js";
import { listenToKeys } from "./keyboard.js";
import { listenToPointer } from "./pointer.js";
import { Terminal } from "./terminal.js";
import { whyDown } from "./words.js";

/** The game's screen. The host sends it only while the page can be seen. */
export class Screen {
  #card = byId("screen-card");
  #picture = /** @type {HTMLCanvasElement} */ (byId("picture"));
  #canvas = new Canvas(this.#picture);
  #terminal = new Terminal(byId("terminal"));
  #input = new Input();
  #checks = new Checks(this.#input);
  /** @type {Update["game"]} */
  #game;
  #isWatching = false;
  /** @type {string | undefined} Why the host sends no screen. */
  #problem;

  constructor() {
    listenToKeys(this.#input);
    listenToPointer(this.#input);
    document.addEventListener("visibilitychange", () => this.#watch());
    listen("open", () => this.#watch());
    listen("closed", () => this.#isWatching = false);
    listen("screen", async ({ view }, bytes) => {
      await this.#draw(view, bytes).catch(() => this.#problem = "The picture cannot be read.");
      this.#note();
      send({ type: "drawn" });
    });
  }

  /** @param {Update} update */
  show(update) {
    const { tools, game } = update;
    this.#input.show(update);
    this.#checks.show(update);
    if (tools !== undefined) {
      // An adapter's tools go with its game, and the page should not jump about for that.
      if (this.#input.has("screen/look")) this.#card.hidden = false;
      else if (whyDown(game) === undefined) this.#card.hidden = true;
      this.#card.classList.toggle("takes-clicks", this.#input.has("screen/click"));
    }
    this.#game = game;
    this.#watch();
    this.#note();
  }

  showGone() {
    this.#input.showGone();
    this.#checks.show({});
  }

  get #hasScreen() {
    return this.#input.has("screen/look") && this.#game?.state !== "idle";
  }

  #watch() {
    const isOn = this.#hasScreen && !document.hidden;
    if (isOn !== this.#isWatching && send({ type: "watch", isOn })) this.#isWatching = isOn;
  }

  /**
   * @param {ScreenView} view
   * @param {Uint8Array<ArrayBuffer>} bytes
   */
  async #draw(view, bytes) {
    this.#problem = "problem" in view ? view.problem : undefined;
    if ("problem" in view) return;
    const picture = this.#picture;
    if ("patch" in view) this.#canvas.patch(view.patch, bytes);
    else if ("file" in view) await this.#canvas.file(view.file.mimeType, bytes);
    else this.#terminal.draw(view.terminal);
    const size = "terminal" in view ? "" : `${picture.width} × ${picture.height}`;
    byId("terminal").toggleAttribute("hidden", size !== "");
    picture.toggleAttribute("hidden", size === "");
    // Writing the same text again would have the page laid out anew for each frame.
    if (byId("screen-size").textContent === size) return;
    byId("screen-size").textContent = size;
    byId("stage").style.setProperty("--ratio", String(picture.width / picture.height));
  }

  #note() {
    const isShown = this.#hasScreen && this.#problem === undefined &&
      !(this.#picture.hidden && byId("terminal").hidden);
    const problem = this.#problem?.replace(/^./, (it) => it.toUpperCase()).replace(/[^.]$/, "$&.");
    const text = isShown ? "" : whyDown(this.#game) ?? problem ?? "";
    if (byId("screen-note").textContent === text) return;
    byId("screen-note").hidden = text === "";
    byId("screen-note").textContent = text;
    this.#card.classList.toggle("is-stale", text !== "");
  }
}
