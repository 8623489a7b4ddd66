import { blankPicture, crop, differingShare, paste, type Picture, type Rectangle } from "../picture/picture.ts";
import { centreOf, contains } from "../picture/rectangle.ts";
import { isText } from "./scaled_frame.ts";
import type { Frame, TextFrame } from "./screen.ts";

/** Whether a person would see no difference outside some parts. Whole pictures have been compared by their stream. */
export function areSame(one: Frame | undefined, other: Frame | undefined, ignored: Rectangle[] = []): boolean {
  if (one === other) return true;
  if (one === undefined || other === undefined) return false;
  if (isText(one) && isText(other)) {
    return ignored.length === 0
      ? appearanceOf(one) === appearanceOf(other)
      : outside(one, ignored) === outside(other, ignored);
  }
  if (isText(one) || isText(other) || ignored.length === 0) return false;
  if (one.isUndrawn) return labelsOutside(one, ignored) === labelsOutside(other, ignored);
  return differingShare(blackened(one, ignored), blackened(other, ignored)) === 0;
}

/** Whether two pictures of one size are the same in a part. */
export function areSameIn(one: Frame, other: Frame, part: Rectangle): boolean {
  if (isText(one) || isText(other) || one.width !== other.width || one.height !== other.height) return false;
  if (JSON.stringify(one.labels) !== JSON.stringify(other.labels)) return false;
  return differingShare(crop(one, part), crop(other, part)) === 0;
}

function labelsOutside({ labels = [] }: Frame, parts: Rectangle[]): string {
  return JSON.stringify(labels.filter((label) => !parts.some((part) => contains(part, centreOf(label)))));
}

function blackened(picture: Picture, parts: Rectangle[]): Picture {
  const copy = { ...picture, data: new Uint8Array(picture.data) };
  for (const part of parts) paste(copy, blankPicture(part), part);
  return copy;
}

const appearances = new WeakMap<TextFrame, string>();

function appearanceOf(frame: TextFrame): string {
  const appearance = appearances.get(frame) ??
    JSON.stringify([frame.rows, frame.spans, frame.isCursorHidden || frame.cursor]);
  appearances.set(frame, appearance);
  return appearance;
}

/** The cursor is left out: a game that draws in an ignored part takes it there. */
function outside({ cells, spans }: TextFrame, parts: Rectangle[]): string {
  const styled = cells.map((row) => [...row]);
  for (const { x, y, width, style } of spans) for (let at = x; at < x + width; at++) styled[y][at] += style;
  return JSON.stringify(styled.map((row, y) => row.filter((_, x) => !parts.some((part) => contains(part, { x, y })))));
}
