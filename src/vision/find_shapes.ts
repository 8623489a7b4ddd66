// Finds a patch by its shapes, whatever their colours.
import { crop, type Picture, pixelsOf, type Rectangle } from "../picture/picture.ts";
import { boundsOf } from "../picture/rectangle.ts";
import { inSlices } from "../picture/slices.ts";
import { cornersIn, inStretches, MOST_MATCHES } from "./search/places.ts";
import { blankEdges, measureRow, shapeOf } from "./search/shape.ts";
import { ShapeComparison } from "./search/shape_comparison.ts";
import type { SoughtPicture } from "./search/sought.ts";

/** More of what is behind a pixel would bring its edges along. */
const MOST_TRANSPARENCY = 15;
/** A soft shape also matches a few pixels off. Places this close count as one: the best. */
const NEAR = 3;

/** Whether a patch has enough edges, across and down, to be looked for in any colours. */
export function hasShape(patch: Picture): boolean {
  return shapeOf(patch) !== undefined;
}

/** The patch for `findShapes`. */
export function patchOf({ width, height, pixels }: SoughtPicture): Picture {
  const patch = { width, height, data: new Uint8Array(4 * pixels.length) };
  pixelsOf(patch).set(pixels.map((it) => it >>> 24 > MOST_TRANSPARENCY ? 0 : it | 0xff000000));
  return patch;
}

/**
 * Every place, wholly inside `region`, with the edges and flat areas of `patch`: none if it has no shape. The fourth byte
 * of a pixel of `patch` is its alpha, and where that is 0 the pixel does not count, unless it is 0 in all.
 */
export async function findShapes(picture: Picture, patch: Picture, region?: Rectangle): Promise<Rectangle[]> {
  const { width, height } = patch;
  const [shape, corners] = [shapeOf(patch), cornersIn(picture, patch, region)];
  if (shape === undefined || corners === undefined) return [];
  const part = { ...corners, width: corners.width + width - 1, height: corners.height + height - 1 };
  const edges = blankEdges(region ? crop(picture, part) : picture);
  await inSlices(part.height, (y) => measureRow(edges, y));
  const comparison = new ShapeComparison(edges, shape);
  const found: { x: number; y: number; sharpness: number }[] = [];
  const visit = (place: number): void => {
    const [x, y, sharpness] = [place % part.width, Math.floor(place / part.width), comparison.sharpness(place)];
    const near = found.find((it) => Math.abs(it.x - x) <= NEAR && y - it.y <= NEAR);
    if ((near && near.sharpness >= sharpness) || !comparison.matches(place)) return;
    if (near) Object.assign(near, { x, y, sharpness });
    else found.push({ x, y, sharpness });
  };
  await inStretches({ picture: part, sought: patch, corners: boundsOf(corners) }, (from, to) => {
    for (let place = from; found.length < MOST_MATCHES && (place = comparison.nextLikely(place, to)) < to; place++) {
      visit(place);
    }
  });
  return found.map(({ x, y }) => ({ x: part.x + x, y: part.y + y, width, height }));
}
