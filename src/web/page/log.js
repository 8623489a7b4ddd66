/** @import { Update } from "../messages.ts" */
import { byId, element, inputById } from "./dom.js";
import { Feed } from "./feed.js";

const MOST_LINES = 2000;
const MOST_MARKS = 20;

/** The game's output. A search goes to the host, which remembers more lines than the page does. */
export class Log {
  #feed = new Feed(byId("log"), MOST_LINES);
  #input = inputById("log-search");
  #shownSearch = "";
  #cursor = 0;

  /** @param {() => void} onSearch */
  constructor(onSearch) {
    this.#input.addEventListener("input", onSearch);
  }

  get position() {
    const search = this.#input.value;
    return { search, logCursor: search === this.#shownSearch ? this.#cursor : 0 };
  }

  /**
   * @param {Update["log"]} part
   * @param {string} search What the host was asked for.
   * @param {boolean} isNewHost
   */
  show(part, search, isNewHost) {
    if (isNewHost || search !== this.#shownSearch || part === undefined) this.#feed.clear();
    [this.#shownSearch, this.#cursor] = [search, part?.cursor ?? 0];
    const nothing = search === "" ? "The game has printed nothing yet." : "No line holds that text.";
    this.#feed.note = part === undefined ? "Your role may not read the log." : nothing;
    const rows = (part?.items ?? []).map(({ stream, text }) =>
      element("div", { "class": "line", "data-stream": streamLabel(stream) }, ...marked(text, search))
    );
    this.#feed.add(rows, part?.missed === true && "Some lines are left out here. A search may still find them.");
  }
}

/** @param {string} stream */
function streamLabel(stream) {
  return stream === "stdout" ? undefined : stream.split(/[\\/]/).at(-1);
}

/**
 * @param {string} text
 * @param {string} search
 */
function marked(text, search) {
  if (search === "") return [text];
  const parts = text.split(new RegExp(`(${search.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")})`, "i"));
  const rest = parts.splice(2 * MOST_MARKS).join("");
  return [...parts.map((part, at) => at % 2 === 1 ? element("mark", {}, part) : part), rest];
}
