// Shows on the screen what an agent has just done to it.
/** @import { CallRow } from "../messages.ts" */
import { byId, element, fill } from "./dom.js";
import { request } from "./host.js";
import { clientName } from "./words.js";

/** @type {Record<string, string>} */
const VERBS = {
  "screen/press": "presses",
  "screen/type": "types",
  "screen/click": "clicks",
  "screen/drag": "drags",
  "screen/scroll": "scrolls",
};

let [lastShown, lastPlaced] = [0, 0];

/** Each host numbers its calls anew. */
export function forgetMarks() {
  [lastShown, lastPlaced] = [0, 0];
}

/** @param {CallRow[]} calls */
export function showMarks(calls) {
  const call = calls.findLast(({ name, via, end }) => via !== "web" && Object.hasOwn(VERBS, name) && !end?.isError);
  if (call === undefined || call.id < lastShown || document.hidden) return;
  const { x, y, keys, text, image, wait } = parsed(call.args);
  if (call.id !== lastShown) {
    lastShown = call.id;
    const what = [keys ?? text ?? []].flat().join(" ");
    fill(byId("marks"), element("div", { class: "caption" }, `${clientName(call)} ${VERBS[call.name]} ${what}`));
    if (typeof x === "number" && typeof y === "number") ring(x, y);
  }
  // An image makes the arguments too long for a row. A `wait` that seeks something puts its own place into the result.
  const isAimed = call.name !== "screen/type" && ((text ?? image) !== undefined || call.args.includes('"image":'));
  const waitSeeks = ["text", "texts", "pattern", "image"].some((key) => wait?.[key] !== undefined);
  if (isAimed && !waitSeeks && call.end?.isError === false && call.id !== lastPlaced) ringAtResult(call.id);
}

/** @param {number} id */
async function ringAtResult(id) {
  lastPlaced = id;
  const { at } = parsed((await request("call", { id }).catch(() => undefined))?.result?.json ?? "");
  if (typeof at?.x === "number" && id === lastShown) ring(at.x + at.width / 2, at.y + at.height / 2);
}

/**
 * @param {number} x
 * @param {number} y
 */
function ring(x, y) {
  const { width, height, hidden } = /** @type {HTMLCanvasElement} */ (byId("picture"));
  const mark = element("div", { class: "ring" });
  Object.assign(mark.style, { left: `${100 * x / width}%`, top: `${100 * y / height}%` });
  if (!hidden) byId("marks").prepend(mark);
}

/** @param {string} json */
function parsed(json) {
  try {
    return JSON.parse(json) ?? {};
  } catch {
    // It was too long, and has been cut.
    return {};
  }
}
