// A list's search. It goes to the host, which remembers more than the page does, and has each value in full.
import { element, inputById } from "./dom.js";
import { activity } from "./host.js";

const MOST_MARKS = 20;

export class Search {
  #input;
  /** What the list was last made for. */
  shown = "";
  #asked = "";

  /** @param {string} id */
  constructor(id) {
    this.#input = inputById(id);
    this.#input.addEventListener("input", () => activity.dispatchEvent(new Event("acted")));
  }

  /** The text for the next update, and whether the list must begin anew for it. */
  ask() {
    this.#asked = this.#input.value;
    return { text: this.#asked, isNew: this.#asked !== this.shown };
  }

  /** Notes that the update has come, and says whether it begins the list anew. */
  answered() {
    const isNew = this.#asked !== this.shown;
    this.shown = this.#asked;
    return isNew;
  }

  /** @param {string} text */
  marked(text) {
    if (this.shown === "") return [text];
    const parts = text.split(new RegExp(`(${this.shown.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")})`, "i"));
    const rest = parts.splice(2 * MOST_MARKS).join("");
    return [...parts.map((part, at) => at % 2 === 1 ? element("mark", {}, part) : part), rest];
  }

  /** @param {string | undefined} text What stands around a match that the row has no room for. */
  excerpt(text) {
    return text !== undefined && element("div", { class: "excerpt" }, "… ", ...this.marked(text), " …");
  }
}
