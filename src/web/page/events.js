/** @import { Update } from "../messages.ts" */
import { byId, element, inputById } from "./dom.js";
import { Feed } from "./feed.js";
import { inlineJson } from "./values.js";
import { clockTime } from "./words.js";

const MOST_EVENTS = 500;

/** The events of every channel but the log. */
export class Events {
  #feed = new Feed(byId("events"), MOST_EVENTS);
  position = { eventCursor: 0 };

  constructor() {
    const input = inputById("events-search");
    input.addEventListener("input", () => this.#feed.filter(input.value));
    this.#feed.note = "No events to show.";
  }

  /**
   * @param {Update["events"]} part
   * @param {boolean} isNewHost
   */
  show({ items, cursor, missed }, isNewHost) {
    if (isNewHost) this.#feed.clear();
    this.position = { eventCursor: cursor };
    // The host does not note when an event came, so only those that arrive while the page is watched have a time.
    const time = isNewHost || document.hidden ? undefined : clockTime(Date.now());
    const rows = items.map(({ channel, text }) =>
      element(
        "div",
        { "class": "line", "data-stream": time },
        element("span", { class: "channel" }, channel),
        " ",
        ...inlineJson(text),
      )
    );
    this.#feed.add(rows, missed && "Some events are left out here.");
  }
}
