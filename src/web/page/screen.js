/** @import { ScreenView, Update } from "../messages.ts" */
import { byId } from "./dom.js";
import { request } from "./host.js";
import { Input } from "./input.js";
import { listenToKeys } from "./keyboard.js";
import { listenToPointer } from "./pointer.js";
import { Terminal } from "./terminal.js";
import { pictureUrl } from "./values.js";

/** @type {Record<string, string>} */
const WHILE = {
  idle: "The game has not been started.",
  starting: "The game is starting…",
  stopping: "The game is stopping…",
  stopped: "The game has stopped.",
  exited: "The game has exited.",
};

/** The game's screen. It is asked for only while the page can be seen. */
export class Screen {
  #card = byId("screen-card");
  #picture = /** @type {HTMLImageElement} */ (byId("picture"));
  #terminal = new Terminal(byId("terminal"));
  #input = new Input();
  #gameState = "";
  #isFollowing = false;

  constructor() {
    listenToKeys(this.#input, () => !this.#picture.hidden);
    listenToPointer(this.#input, this.#picture);
    for (const type of ["focusin", "focusout"]) this.#card.addEventListener(type, () => this.#hint());
  }

  /** @param {Update} update */
  show({ tools, game }) {
    if (tools !== undefined) {
      this.#input.tools = tools;
      // An adapter's tools go with its game, and the page should not jump about for that.
      if (this.#input.has("screen/look")) this.#card.hidden = false;
      else if (WHILE[game?.state ?? ""] === undefined) this.#card.hidden = true;
      this.#card.classList.toggle("takes-clicks", this.#input.has("screen/click"));
      byId("keys").hidden = !this.#input.has("screen/press") && !this.#input.has("screen/type");
      this.#hint();
    }
    this.#gameState = game?.state ?? "";
    if (this.#isWanted()) this.#follow();
    if (!this.#isWanted() || (this.#picture.hidden && byId("terminal").hidden)) this.#note(WHILE[this.#gameState]);
  }

  #isWanted() {
    return !document.hidden && this.#input.has("screen/look") && this.#gameState !== "idle";
  }

  /** The host sets the pace: it answers when a look is due. After a failure, the next update starts this again. */
  async #follow() {
    if (this.#isFollowing) return;
    this.#isFollowing = true;
    try {
      for (let isFirst = true; this.#isWanted(); isFirst = false) {
        const { screen } = await request("screen", { isFirst });
        if (screen !== undefined) await this.#draw(screen);
      }
    } catch {
      // The update says what is wrong.
    }
    this.#isFollowing = false;
  }

  /** @param {ScreenView} screen */
  async #draw(screen) {
    if ("problem" in screen) return this.#note(WHILE[this.#gameState] ?? screen.problem);
    const picture = this.#picture;

    if ("picture" in screen) {
      picture.src = pictureUrl(screen.picture);
      if (!await picture.decode().then(() => true, () => false)) return this.#note("The picture cannot be read.");
      byId("stage").style.setProperty("--ratio", String(picture.naturalWidth / picture.naturalHeight));
    } else this.#terminal.draw(screen.terminal);
    picture.hidden = !("picture" in screen);
    byId("terminal").hidden = !picture.hidden;
    byId("screen-size").textContent = picture.hidden ? "" : `${picture.naturalWidth} × ${picture.naturalHeight}`;
    this.#note(undefined);
  }

  /** @param {string | undefined} text */
  #note(text) {
    byId("screen-note").hidden = text === undefined;
    byId("screen-note").textContent = text ?? "";
    this.#card.classList.toggle("is-stale", text !== undefined);
  }

  #hint() {
    const invitation = byId("keys").hidden ? "You can watch, and not type." : "Click the screen to play.";
    byId("screen-hint").textContent = document.activeElement === byId("keys")
      ? "Your keys go to the game. Shift+Tab leaves."
      : invitation;
  }
}
