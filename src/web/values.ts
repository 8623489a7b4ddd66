// How a game's or an agent's values are made ready to show. Secrets go before anything is cut, which could halve one.
import type { Overview } from "../service/gateway.ts";
import { isObject, parseExactJson } from "../text/json.ts";
import { printable, printableJson } from "../text/printable.ts";
import { shorten } from "../text/wording.ts";
import type { PictureView, ValueView } from "./messages.ts";

export type Hide = Overview["withoutSecrets"];

const LONGEST_SUMMARY = 400;
const LONGEST_VIEW = 100_000;
const MOST_PICTURES = 16;
// Not SVG, which is a document that can hold scripts.
const PICTURE_TYPE = /^image\/(png|jpeg|gif|webp|bmp)$/;

/** A value in full, up to a length. */
export function valueView(value: unknown, hide: Hide): ValueView {
  const { rest, pictures } = takenApart(value, hide);
  const { text, others } = withoutText(rest);
  const isAllText = isObject(others) && Object.keys(others).length === 0 && text !== undefined;
  return {
    json: isAllText ? "" : shorten(printableJson(others, 2), LONGEST_VIEW),
    text: text === undefined ? undefined : shorten(printable(text), LONGEST_VIEW),
    pictures,
  };
}

/** The beginning of a value, on one line. */
export function summaryOf(value: unknown, hide: Hide): { summary: string; hasPicture: boolean } {
  const { rest, pictures } = takenApart(value, hide);
  const { text } = withoutText(rest);
  const summary = isObject(rest) && typeof rest.width === "number" && pictures.length === 1
    ? `a picture, ${rest.width} × ${printableJson(rest.height)}`
    : text?.trim()
    ? printable(text.trimStart().slice(0, 10 * LONGEST_SUMMARY)).replace(/\s+/g, " ")
    : printableJson(rest);
  return { summary: shorten(summary, LONGEST_SUMMARY), hasPicture: pictures.length > 0 };
}

/** The beginning of a value's JSON. */
export function shortJson(value: unknown, hide: Hide, longest: number = LONGEST_SUMMARY): string {
  return value === undefined ? "" : shorten(printableJson(takenApart(value, hide).rest), longest);
}

/** All of a value's JSON, but for its pictures. */
export function wholeJson(value: unknown, hide: Hide): string {
  return JSON.stringify(takenApart(value, hide).rest);
}

/** The picture that a tool's result or a resource's content is, if it is one. */
export function pictureIn(value: unknown): PictureView | undefined {
  if (!isObject(value) || typeof value.mimeType !== "string" || !PICTURE_TYPE.test(value.mimeType)) return undefined;
  const data = value.encoding === "base64" ? value.content : value.data;
  return typeof data === "string" ? { mimeType: value.mimeType, data } : undefined;
}

/** The pictures come out first, since a short secret can occur in their base64 by chance. */
function takenApart(value: unknown, hide: Hide): { rest: unknown; pictures: PictureView[] } {
  const pictures: PictureView[] = [];
  const json = JSON.stringify(value ?? null, (_key, part) => {
    const picture = pictureIn(part);
    if (picture === undefined) return part;
    if (pictures.length < MOST_PICTURES) pictures.push(picture);
    return { ...part, [part.encoding === "base64" ? "content" : "data"]: "…" };
  });
  return { rest: hide(parseExactJson(json)), pictures };
}

/** A console's reply or a terminal's screen reads better as text than as JSON. */
function withoutText(value: unknown): { text?: string; others: unknown } {
  if (!isObject(value)) return { others: value };
  const { text, ...besideText } = value;
  if (typeof text === "string" && text.includes("\n")) return { text, others: besideText };
  const { lines, ...besideLines } = value;
  const areLines = Array.isArray(lines) && lines.length > 0 && lines.every((line) => typeof line === "string");
  return areLines ? { text: lines.join("\n"), others: besideLines } : { others: value };
}
