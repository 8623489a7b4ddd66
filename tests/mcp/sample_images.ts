import { Buffer } from "node:buffer";
import { join } from "node:path";
import { blankPicture, pixelsOf } from "../../src/picture/picture.ts";
import { ROOT } from "../support/paths.ts";

export const base64 = (bytes: Uint8Array | string) => Buffer.from(bytes).toString("base64");

/** A PNG of one pixel, in base64. */
export const PIXEL = base64(Deno.readFileSync(join(ROOT, "tests/fixtures/mcp_conformance/pixel.png")));

export function painted(width: number, height: number, colourAt: (x: number, y: number) => number) {
  const picture = blankPicture({ width, height });
  pixelsOf(picture).forEach((_, at, pixels) => pixels[at] = colourAt(at % width, Math.floor(at / width)));
  return picture;
}

/** A picture that does not compress. */
export function noise(width: number, height: number) {
  let state = 1;
  return painted(width, height, () => (state = Math.imul(state, 1664525) + 1013904223 | 0) >>> 8);
}
