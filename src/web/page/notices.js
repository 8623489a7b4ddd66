import { button, byId, element } from "./dom.js";
import { messageOf } from "./host.js";

const SHOWN_MS = 8000;
const MOST_NOTICES = 3;

/**
 * Says something for a while, at the foot of the page.
 * @param {string} text
 * @param {"good" | "warn" | "bad"} tone
 */
export function notify(text, tone) {
  const list = byId("notices");
  if (list.lastElementChild?.firstChild?.textContent === text) return;
  const close = button("Close", () => notice.remove(), "quiet");
  const notice = element("div", { "class": "card", "data-tone": tone }, element("p", {}, text), close);
  list.append(notice);
  if (list.childElementCount > MOST_NOTICES) list.firstElementChild?.remove();
  setTimeout(() => notice.remove(), SHOWN_MS);
}

/** @param {unknown} error */
export function notifyOf(error) {
  notify(messageOf(error), "bad");
}
