// Shows on the screen what an agent has just done to it.
/** @import { CallRow } from "../messages.ts" */
import { byId, element, fill } from "./dom.js";
import { clientName } from "./words.js";

/** @type {Record<string, string>} */
const VERBS = {
  "screen/press": "presses",
  "screen/type": "types",
  "screen/click": "clicks",
  "screen/drag": "drags",
  "screen/scroll": "scrolls",
};

let lastShown = 0;

/** @param {CallRow[]} calls */
export function showMarks(calls) {
  const call = calls.findLast(({ name, via }) => via !== "web" && Object.hasOwn(VERBS, name));
  if (call === undefined || call.id === lastShown || document.hidden) return;
  lastShown = call.id;
  const { x, y, keys, text } = argumentsOf(call);
  const picture = /** @type {HTMLImageElement} */ (byId("picture"));
  const ring = typeof x === "number" && typeof y === "number" && !picture.hidden && element("div", { class: "ring" });
  if (ring) {
    ring.style.left = `${100 * x / picture.naturalWidth}%`;
    ring.style.top = `${100 * y / picture.naturalHeight}%`;
  }
  const what = [keys ?? text ?? []].flat().join(" ");
  fill(byId("marks"), ring, element("div", { class: "caption" }, `${clientName(call)} ${VERBS[call.name]} ${what}`));
}

/** @param {CallRow} call */
function argumentsOf({ args }) {
  try {
    return JSON.parse(args) ?? {};
  } catch {
    // They were too long, and have been cut.
    return {};
  }
}
