// "Add a check": while a recording runs, it outlines the screen's texts, and a click on one makes a replay wait for it.
/** @import { TextView, Update } from "../messages.ts" */
/** @import { Input } from "./input.js" */
import { listen, send } from "./channel.js";
import { button, byId, fill, whenChanged } from "./dom.js";
import { surface } from "./pointer.js";

const READ_AGAIN_MS = 1000;
/** A plain click on the screen plays the game, so the way to a check is said for as long as the recording runs. */
const THE_WAY = "To check a text, press Add a check and then click the text.";

export class Checks {
  #button = byId("add-check");
  #outlines = byId("outlines");
  #input;
  #isOn = false;
  #timer = 0;
  #draw = whenChanged((/** @type {TextView[]} */ texts) =>
    fill(this.#outlines, ...texts.map((it) => this.#outline(it)))
  );

  /** @param {Input} input */
  constructor(input) {
    this.#input = input;
    this.#button.addEventListener("click", () => this.#turn(!this.#isOn));
    addEventListener("keydown", ({ key }) => key === "Escape" && this.#isOn && this.#turn(false));
    input.addEventListener("change", () => input.isOn && this.#turn(false));
    listen("closed", () => this.#turn(false));
    listen("texts", ({ texts }) => {
      if (!this.#isOn) return;
      this.#draw(texts);
      this.#place();
      this.#say(texts.length > 0 ? "Click a text that must be there in a replay." : "No text can be read here.");
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => send({ type: "readTexts" }), READ_AGAIN_MS);
    });
    listen("checked", ({ text, isShown }) => {
      this.#say(isShown ? `Added a check for “${text}”.` : `“${text}” is gone, so no check was added.`);
    });
    new ResizeObserver(() => this.#place()).observe(byId("stage"));
  }

  /** @param {Pick<Update, "recording">} update */
  show({ recording }) {
    const isOffered = recording?.isOn === true && this.#input.has("screen/read") && this.#input.has("screen/wait");
    if (this.#button.hidden !== isOffered) return;
    this.#button.hidden = !isOffered;
    this.#turn(false);
  }

  /** @param {boolean} isOn */
  #turn(isOn) {
    this.#isOn = isOn && send({ type: "readTexts" });
    clearTimeout(this.#timer);
    this.#button.ariaPressed = String(this.#isOn);
    byId("stage").classList.toggle("is-checking", this.#isOn);
    this.#draw([]);
    this.#say(this.#isOn ? "Reading the screen…" : this.#button.hidden ? "" : THE_WAY);
  }

  /** @param {TextView} view */
  #outline({ text, x, y, width, height }) {
    const whole = surface();
    const outline = button("", () => {
      // After this click, which must not take the game over.
      setTimeout(() => {
        this.#turn(false);
        send({ type: "check", text });
      });
    });
    outline.ariaLabel = outline.title = `Check for ${text}`;
    const shares = {
      left: x / whole.width,
      top: y / whole.height,
      width: width / whole.width,
      height: height / whole.height,
    };
    for (const [side, share] of Object.entries(shares)) outline.style.setProperty(side, `${100 * share}%`);
    return outline;
  }

  #place() {
    const { width, height } = surface().element.getBoundingClientRect();
    Object.assign(this.#outlines.style, { width: `${width}px`, height: `${height}px` });
  }

  /** @param {string} text */
  #say(text) {
    if (byId("check-note").textContent !== text) byId("check-note").textContent = text;
  }
}
