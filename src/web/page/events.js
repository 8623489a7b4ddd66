/** @import { Update } from "../messages.ts" */
import { byId, element } from "./dom.js";
import { Feed } from "./feed.js";
import { Search } from "./search.js";
import { inlineJson } from "./values.js";
import { clockTime } from "./words.js";

const MOST_EVENTS = 500;

/** The events of every channel but the log. */
export class Events {
  #feed = new Feed(byId("events"), MOST_EVENTS);
  #search = new Search("events-search");
  #cursor = 0;

  get position() {
    const { text, isNew } = this.#search.ask();
    return { eventSearch: text, eventCursor: isNew ? 0 : this.#cursor };
  }

  /**
   * @param {Update} update
   * @param {boolean} isNewHost
   */
  show({ events: { items, cursor, missed }, role }, isNewHost) {
    const isAnew = this.#search.answered() || isNewHost;
    if (isAnew) this.#feed.clear();
    this.#cursor = cursor;
    const silence = role ? "There is no event that your role may hear." : "There has been no event yet.";
    this.#feed.note = this.#search.shown ? "No event holds that text." : silence;
    // The host does not note when an event came, so only those that arrive while the page is watched have a time.
    const time = isAnew || document.hidden ? undefined : clockTime(Date.now());
    const rows = items.map(({ channel, text, excerpt }) =>
      element(
        "div",
        { "class": "line", "data-stream": time },
        element("span", { class: "channel" }, channel),
        " ",
        ...inlineJson(text),
        this.#search.excerpt(excerpt),
      )
    );
    this.#feed.add(rows, missed && "Some events are left out here. A search may still find them.");
  }
}
