// What an input at x and y has pointed at: a label, or else a small picture.
import { colourDistance, type Picture, pixelsOf, type Point, type Rectangle } from "../picture/picture.ts";
import { boundsOf, centreOf, contains, grown, overlap } from "../picture/rectangle.ts";
import { isText, type ScaledFrame } from "../screen/scaled_frame.ts";
import type { Label } from "../screen/screen.ts";
import type { JsonObject } from "../text/json.ts";
import { findPicture, findShapes, hasShape, soughtPicture } from "../vision/find_picture.ts";
import { findText } from "../vision/find_text.ts";
import type { KeptFrame } from "./kept_frames.ts";
import type { Labels } from "./labels.ts";
import { imageOf, patchOf } from "./patches.ts";
import type { Tiles } from "./tiles.ts";

/** Half the sides of the pictures that are tried. The smallest holds the least of what may move apart from it. */
const REACHES = [12, 20, 32];
/** Neighbouring pixels of a button's face are no further apart in colour. */
const SMOOTH = 10;
const LARGEST_BUTTON = { width: 700, height: 140 };

export interface Scene {
  kept: KeptFrame;
  view: ScaledFrame;
  /** What may be otherwise in a replay. */
  unsure: Tiles;
}

/** The label that stands for a point, if it is the only one of its text. */
export async function labelAt(
  point: Point,
  { kept, view }: Scene,
  labels: Labels,
): Promise<Label | undefined> {
  const [{ frame }, all] = [view, await labels.linesOf(kept)];
  const face = isText(frame) || frame.isUndrawn ? undefined : faceAt(frame, point);
  const onFace = all.filter((label) => face && contains(face, centreOf(label)));
  const label = all.findLast((it) => !it.refusal && contains(isText(frame) ? it : grown(it, 2), point)) ??
    (onFace.length === 1 && face!.height <= 6 * onFace[0].height ? onFace[0] : undefined);
  if (label === undefined || label.refusal || label.width > 0.7 * frame.width) return undefined;
  const isChecked = (await labels.of(kept)).some((it) => it.text.startsWith(label.text) && overlap(it, label));
  return isChecked && findText(all, label.text).length === 1 && await labels.isSure(label, kept) ? label : undefined;
}

/** A picture with that point at its middle, if the screen has no other like it. */
export async function pictureAt(point: Point, { view: { frame }, unsure }: Scene): Promise<JsonObject | undefined> {
  if (isText(frame) || frame.isUndrawn) return undefined;
  for (const reach of REACHES) {
    const box = grown({ ...point, width: 1, height: 1 }, reach);
    if (
      overlap(box, boundsOf(frame))!.width < box.width || overlap(box, boundsOf(frame))!.height < box.height ||
      unsure.touches(box)
    ) return undefined;
    const patch = patchOf(frame, box);
    if (!hasShape(patch)) continue;
    const image = await imageOf(patch);
    if ((await findPicture(frame, await soughtPicture(image.file))).matches.length > 1) continue;
    return { ...image.argument, ...(await findShapes(frame, patch)).length === 1 && { any_colours: true } };
  }
}

/** The box of the even surface that a point lies on, if that is no larger than a button. */
function faceAt(picture: Picture, point: Point): Rectangle | undefined {
  const [pixels, { width }] = [pixelsOf(picture), picture];
  const reached = new Set([point.y * width + point.x]);
  const [from, to] = [{ ...point }, { ...point }];
  for (const at of reached) {
    const [x, y] = [at % width, Math.floor(at / width)];
    [from.x, from.y, to.x, to.y] = [Math.min(from.x, x), Math.min(from.y, y), Math.max(to.x, x), Math.max(to.y, y)];
    if (to.x - from.x > Math.min(LARGEST_BUTTON.width, width - 2) || to.y - from.y > LARGEST_BUTTON.height) {
      return undefined;
    }
    for (const next of [x > 0 ? at - 1 : at, x < width - 1 ? at + 1 : at, at - width, at + width]) {
      if (next >= 0 && next < pixels.length && colourDistance(pixels[at], pixels[next]) <= SMOOTH) reached.add(next);
    }
  }
  return { ...from, width: to.x - from.x + 1, height: to.y - from.y + 1 };
}
