import { button, byId, element } from "./dom.js";
import { messageOf } from "./host.js";

const SHOWN_MS = 8000;
const MOST_NOTICES = 3;

/**
 * Shows an error for a while, at the foot of the page.
 * @param {unknown} error
 */
export function notifyOf(error) {
  const notice = add(messageOf(error), "bad");
  setTimeout(() => notice?.remove(), SHOWN_MS);
}

/**
 * Shows a warning there, until it is closed, or the next action has had its outcome.
 * @param {string | undefined} text
 */
export function warnOf(text) {
  byId("notices").querySelector("[data-tone=warn]")?.remove();
  if (text !== undefined) add(text, "warn");
}

/**
 * @param {string} text
 * @param {string} tone
 */
function add(text, tone) {
  const list = byId("notices");
  if (list.lastElementChild?.firstChild?.textContent === text) return undefined;
  const close = button("Close", () => notice.remove(), "quiet");
  const notice = element("div", { "class": "card", "data-tone": tone }, element("p", {}, text), close);
  list.append(notice);
  if (list.childElementCount > MOST_NOTICES) list.firstElementChild?.remove();
  return notice;
}
