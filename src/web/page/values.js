// Arguments, results and payloads, in colour.
/** @import { NamedValue, PictureView, ValueView } from "../messages.ts" */
import { element } from "./dom.js";

const TOKEN = /("(?:[^"\\]|\\.)*"?)(:)?|(-?\d[\d.e+-]*|true|false|null)/g;
/** Each coloured token is an element, so the rest of a long value stays plain. */
const MOST_TOKENS = { inline: 24, block: 2000 };

/**
 * Short JSON, without the braces around it and the quotes around its keys.
 * @param {string} json
 */
export function inlineJson(json) {
  return coloured(json.startsWith("{") ? json.slice(1).replace(/\}$/, "") : json, "inline");
}

/** @param {string} json */
export function jsonBlock(json) {
  return element("pre", { tabindex: "0" }, ...coloured(json, "block"));
}

/** @param {NamedValue} value */
export function namedValue({ name, json }) {
  const parts = coloured(json, "inline");
  return element("div", { class: "named" }, name !== "" && element("b", {}, `${name} `), ...parts);
}

/** @param {ValueView} value */
export function valueElements({ json, text, pictures }) {
  return [
    ...pictures.map((picture) => element("img", { src: pictureUrl(picture), alt: "A picture in the value" })),
    text !== undefined && element("pre", { class: "text", tabindex: "0" }, text),
    json !== "" && jsonBlock(json),
  ];
}

/** @param {PictureView} picture */
export function pictureUrl({ mimeType, data }) {
  return `data:${mimeType};base64,${data}`;
}

/**
 * @param {string} json
 * @param {"inline" | "block"} manner
 */
function coloured(json, manner) {
  const parts = [];
  let end = 0;
  for (const { 0: token, 1: string, 2: colon, index } of json.matchAll(TOKEN)) {
    if (parts.length >= 2 * MOST_TOKENS[manner]) break;
    const between = json.slice(end, index);
    const text = colon && manner === "inline" ? `${string.slice(1, -1)}: ` : token;
    parts.push(
      manner === "inline" ? between.replaceAll(",", ", ") : between,
      element("span", { class: colon ? "key" : string ? "string" : "number" }, text),
    );
    end = index + token.length;
  }
  return [...parts, json.slice(end)];
}
