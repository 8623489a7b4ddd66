// Who has the game. A person takes it with a click on the screen, and has it for as long as the keys go there.
/** @import { PersonInput } from "../../service/takeover.ts" */
/** @import { ToolForm, Update } from "../messages.ts" */
import { listen, send } from "./channel.js";
import { byId } from "./dom.js";
import { notifyOf } from "./notices.js";

const INPUT_TOOLS = ["screen/press", "screen/type", "screen/click", "screen/move", "screen/scroll"];

/** It sends the event "change" when the person gets or loses the game. */
export class Input extends EventTarget {
  /** From the click on: what follows it is sent without waiting for the host's answer. */
  isOn = false;
  /** Whether the game has taken hold of the pointer. */
  wantsLock = false;
  /** @type {ToolForm[]} */
  #tools = [];
  #box = byId("keys");
  /** @type {string | undefined} How long one may rest, once the host has agreed. */
  #rest;
  #hasPerson = false;
  #leftAt = -Infinity;

  constructor() {
    super();
    byId("stage").addEventListener("click", () => {
      const selection = getSelection();
      const hasSelected = selection?.isCollapsed === false && byId("terminal").contains(selection.anchorNode);
      if (!hasSelected && !byId("stage").classList.contains("is-checking")) this.takeOver();
    });
    this.#box.addEventListener("blur", () => this.#giveBack());
    document.addEventListener("visibilitychange", () => document.hidden && this.#giveBack());
    // These buttons leave the keys with the game, until they have been clicked.
    for (const id of ["give-back", "lock"]) byId(id).addEventListener("mousedown", (event) => event.preventDefault());
    byId("give-back").addEventListener("click", () => this.#box.blur());
    listen("takenOver", ({ rest }) => {
      if (this.isOn) this.#rest = rest;
      this.#draw();
    });
    listen("givenBack", ({ why }) => {
      this.#turn(false);
      notifyOf(why);
    });
    listen("closed", () => this.#turn(false));
  }

  /** @param {Update} update */
  show({ tools, game }) {
    this.#tools = tools ?? this.#tools;
    // An update may be from before this page gave the game back.
    this.#hasPerson = game?.person === true && performance.now() - this.#leftAt > 1000;
    this.#draw();
  }

  showGone() {
    this.#hasPerson = false;
    this.#draw();
  }

  /** @param {string} tool */
  has(tool) {
    return this.#tools.some(({ name }) => name === tool);
  }

  takeOver() {
    if (this.isOn || !this.#mayPlay) return;
    getSelection()?.removeAllRanges();
    this.#box.focus({ preventScroll: true });
    if (send({ type: "takeOver" })) this.#turn(true);
  }

  /** @param {PersonInput} input */
  give(input) {
    if (this.isOn) send(input);
  }

  get #mayPlay() {
    return INPUT_TOOLS.some((tool) => this.has(tool));
  }

  #giveBack() {
    if (this.isOn) send({ type: "giveBack" });
    this.#turn(false);
  }

  /** @param {boolean} isOn */
  #turn(isOn) {
    if (isOn === this.isOn) return;
    if (this.#rest !== undefined) [this.#leftAt, this.#hasPerson] = [performance.now(), false];
    [this.isOn, this.#rest, this.wantsLock] = [isOn, undefined, false];
    this.#draw();
    this.dispatchEvent(new Event("change"));
  }

  #draw() {
    const isYours = this.#rest !== undefined;
    const isOthers = !this.isOn && this.#hasPerson;
    // An adapter's tools go while its game restarts, and the person keeps the game through that.
    this.#box.hidden = !this.#mayPlay && !this.isOn;
    byId("screen-card").classList.toggle("is-yours", isYours);
    byId("give-back").hidden = !isYours;
    byId("lock").hidden = !isYours || !this.has("screen/move") || byId("picture").hidden;
    byId("holder").hidden = !isYours && !isOthers;
    write("holder", isYours ? "You have the game" : "A person has the game");
    const invitation = this.#mayPlay ? "Click the screen to play." : "You can watch, and not type.";
    write(
      "screen-hint",
      isYours
        ? `Shift+Tab, a click elsewhere or ${this.#rest} of rest gives it back.`
        : isOthers
        ? "They play on another page."
        : invitation,
    );
  }
}

/**
 * @param {string} id
 * @param {string} text
 */
function write(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}
