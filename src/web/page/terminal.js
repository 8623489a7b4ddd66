/** @import { TerminalView } from "../messages.ts" */
import { element, fill } from "./dom.js";

/** @type {Record<string, string>} */
// deno-fmt-ignore
const COLOURS = {
  "black": "#2e3440", "red": "#e5484d", "green": "#46b36b", "yellow": "#c99a2e",
  "blue": "#4f7fe8", "magenta": "#b765d8", "cyan": "#2fb3bf", "white": "#d3d7cf",
  "bright-black": "#727a8c", "bright-red": "#ff7b82", "bright-green": "#7ee29f", "bright-yellow": "#ffe066",
  "bright-blue": "#86abff", "bright-magenta": "#e19bff", "bright-cyan": "#73e4ee", "bright-white": "#ffffff",
};
const [INK, PAPER] = [COLOURS.white, "#07080b"];
const USUAL = { columns: 80, rows: 24 };
const LARGEST = 500;
const WIDE =
  /^[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]/u;

/** A terminal's rows, with their colours and the cursor. */
export class Terminal {
  #box;
  /** A look gives no empty rows, so the terminal's size is the most that has been seen of it. */
  #seen = { ...USUAL };

  /** @param {HTMLElement} box */
  constructor(box) {
    this.#box = box;
  }

  /** @param {TerminalView} view */
  draw({ text, styles, cursor, width, height }) {
    const rows = text.split("\n", LARGEST).map((row) => cellsOf(row).map((text) => ({ text, style: "" })));
    for (const { x, y, width, text, style } of styles) {
      if (!(x >= 0 && y >= 0 && x + width <= LARGEST && y < LARGEST)) continue;
      while (rows.length <= y) rows.push([]);
      while (rows[y].length < x) rows[y].push({ text: " ", style: "" });
      const cells = cellsOf(text);
      for (let at = 0; at < width; at++) rows[y][x + at] = { text: cells[at] ?? " ", style: String(style) };
    }
    const seen = this.#seen;
    seen.columns = width ?? Math.max(seen.columns, ...rows.map((row) => row.length));
    seen.rows = height ?? Math.max(seen.rows, rows.length, (cursor?.y ?? 0) + 1);
    this.#box.style.setProperty("--columns", String(seen.columns));
    this.#box.style.setProperty("--rows", String(seen.rows));
    fill(this.#box, ...rows.map(rowElement), cursor && cursorElement(cursor));
  }
}

/** @param {string} text The cell after a wide character is empty. */
function cellsOf(text) {
  const characters = text.match(/\P{M}\p{M}*/gu) ?? [];
  return characters.flatMap((character) => WIDE.test(character) ? [character, ""] : [character]).slice(0, LARGEST);
}

/** @param {{ text: string, style: string }[]} cells */
function rowElement(cells) {
  /** @type {{ text: string, style: string, width: number }[]} */
  const runs = [];
  for (const { text, style } of cells) {
    const last = runs.at(-1);
    // A character from another font has another width, so each of those gets a box of its own.
    const isJoined = last && (text === "" || (last.style === style && isCommon(text) && isCommon(last.text[0])));
    if (isJoined) [last.text, last.width] = [last.text + text, last.width + 1];
    else runs.push({ text, style, width: 1 });
  }
  return element("div", {}, ...runs.map(runElement));
}

/** @param {string} character */
function isCommon(character) {
  return character < "\u0250" || (character >= "\u2500" && character < "\u25a0");
}

/** @param {{ text: string, style: string, width: number }} run */
function runElement({ text, style, width }) {
  const span = element("span", {}, text);
  const [front, back] = style.split(/(?:^| )on /);
  const words = front.split(" ");
  const has = (/** @type {string} */ word) => words.includes(word);
  const name = words.find((word) => colourOf(word) !== undefined) ?? "white";
  const ink = (has("bold") && colourOf(`bright-${name}`)) || (colourOf(name) ?? INK);
  const paper = colourOf(back);
  Object.assign(span.style, {
    width: `${width}ch`,
    color: has("inverse") ? paper ?? PAPER : ink,
    background: has("inverse") ? ink : paper ?? "",
    fontWeight: has("bold") ? "bold" : "",
    fontStyle: has("italic") ? "italic" : "",
    opacity: has("dim") ? "0.6" : "",
    textDecoration: has("underline") ? "underline" : has("struck") ? "line-through" : "",
  });
  return span;
}

/** @param {string} [name] */
function colourOf(name = "") {
  return /^#[\da-f]{6}$/.test(name) ? name : Object.hasOwn(COLOURS, name) ? COLOURS[name] : undefined;
}

/** @param {{ x: number, y: number }} cursor */
function cursorElement({ x, y }) {
  const mark = element("div", { class: "cursor" });
  Object.assign(mark.style, { left: `${x}ch`, top: `${y * 1.2}em` });
  return mark;
}
