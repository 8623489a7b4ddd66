/** @import { Update } from "../messages.ts" */
import { byId, element } from "./dom.js";
import { Feed } from "./feed.js";
import { Search } from "./search.js";

const MOST_LINES = 2000;

/** The game's output. */
export class Log {
  #feed = new Feed(byId("log"), MOST_LINES);
  #search = new Search("log-search");
  #cursor = 0;

  get position() {
    const { text, isNew } = this.#search.ask();
    return { search: text, logCursor: isNew ? 0 : this.#cursor };
  }

  /**
   * @param {Update} update
   * @param {boolean} isNewHost
   */
  show({ log, role }, isNewHost) {
    const search = this.#search;
    if (search.answered() || isNewHost || log === undefined) this.#feed.clear();
    this.#cursor = log?.cursor ?? 0;
    // A role may be kept from what was printed before it came.
    const silence = role ? "There is no line for your role yet." : "The game has printed nothing yet.";
    const nothing = search.shown ? "No line holds that text." : silence;
    this.#feed.note = log === undefined ? "Your role may not read the log." : nothing;
    const rows = (log?.items ?? []).map(({ stream, text, excerpt }) =>
      element(
        "div",
        { "class": "line", "data-stream": streamLabel(stream) },
        ...search.marked(text),
        search.excerpt(excerpt),
      )
    );
    this.#feed.add(rows, log?.missed === true && "Some lines are left out here. A search may still find them.");
  }
}

/** @param {string} stream */
function streamLabel(stream) {
  return stream === "stdout" ? undefined : stream.split(/[\\/]/).at(-1);
}
