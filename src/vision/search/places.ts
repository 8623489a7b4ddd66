// The places at which a search tries a picture.
import type { Picture, Rectangle, Size } from "../../picture/picture.ts";
import { boundsOf } from "../../picture/rectangle.ts";
import { inSlices } from "../../picture/slices.ts";

/** A search ends with this many matches, which are the first from the top. */
export const MOST_MATCHES = 100;
/** A step of a search compares at most about this many pixels. */
const STEP_PIXELS = 2 ** 21;

export interface Places {
  picture: Size;
  sought: Size;
  /** Where the top left corner of what is sought may be. */
  corners: Rectangle;
}

/** Nothing, if what is sought does not fit into the region. */
export function cornersIn(picture: Picture, { width, height }: Size, region?: Rectangle): Rectangle | undefined {
  const within = region ?? boundsOf(picture);
  const [x, y] = [Math.max(0, Math.ceil(within.x)), Math.max(0, Math.ceil(within.y))];
  const corners = {
    x,
    y,
    width: Math.min(picture.width, Math.floor(within.x + within.width)) - width + 1 - x,
    height: Math.min(picture.height, Math.floor(within.y + within.height)) - height + 1 - y,
  };
  return corners.width > 0 && corners.height > 0 ? corners : undefined;
}

/** Visits all places from the top, a stretch of a row at a time, and lets other calls run between. */
export function inStretches(
  { picture, sought, corners }: Places,
  visit: (from: number, to: number) => void | Promise<void>,
): Promise<void> {
  const length = Math.ceil(STEP_PIXELS / (sought.width * sought.height));
  const perRow = Math.ceil(corners.width / length);
  return inSlices(corners.height * perRow, (step) => {
    const row = (corners.y + Math.floor(step / perRow)) * picture.width + corners.x;
    const from = row + step % perRow * length;
    return visit(from, Math.min(from + length, row + corners.width));
  });
}
