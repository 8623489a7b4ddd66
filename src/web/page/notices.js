import { button, byId, element } from "./dom.js";
import { messageOf } from "./host.js";

const SHOWN_MS = 8000;
const MOST_NOTICES = 3;

/**
 * Shows an error for a while, at the foot of the page.
 * @param {unknown} error
 */
export function notifyOf(error) {
  const text = messageOf(error);
  const list = byId("notices");
  if (list.lastElementChild?.firstChild?.textContent === text) return;
  const close = button("Close", () => notice.remove(), "quiet");
  const notice = element("div", { "class": "card", "data-tone": "bad" }, element("p", {}, text), close);
  list.append(notice);
  if (list.childElementCount > MOST_NOTICES) list.firstElementChild?.remove();
  setTimeout(() => notice.remove(), SHOWN_MS);
}
