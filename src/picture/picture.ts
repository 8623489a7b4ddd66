/** Pixels in rows from the top, four bytes each: blue, green, red and one that means nothing, as X11 and Windows give them. */
export interface Picture extends Size {
  /** Starts at a multiple of four bytes in its buffer, so that it can be read a pixel at a time. */
  readonly data: Uint8Array;
}

/** A place in a picture or on a terminal, counted from 0 at the top left. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export type Rectangle = Point & Size;

/** How an image file becomes a picture. */
export interface Decoding {
  /** Puts the transparency of a PNG or a GIF in each pixel's fourth byte: 0 is opaque, and 255 is not there. */
  readonly keepsTransparency?: boolean;
}

const COLOUR = 0xffffff;
/** The most that a window, or a file that is decoded, may have. */
export const MOST_PIXELS: number = 8192 * 8192;

/** Throws for a size that no file is decoded at. A few bytes of a header can claim any. */
export function requireBounded({ width, height }: Size): void {
  if (width * height > 0 && width * height <= MOST_PIXELS) return;
  throw new RangeError(`it is ${width}x${height}, and a picture has from 1 to ${MOST_PIXELS} pixels`);
}

/** A black picture. */
export function blankPicture({ width, height }: Size): Picture {
  return { width, height, data: new Uint8Array(width * height * 4) };
}

/** The same memory as one number for each pixel: 0x??RRGGBB. */
export function pixelsOf({ width, height, data }: Picture): Uint32Array {
  return new Uint32Array(data.buffer, data.byteOffset, width * height);
}

/** A copy of a part, which must lie inside the picture. */
export function crop(picture: Picture, part: Rectangle): Picture {
  const cropped = blankPicture(part);
  paste(cropped, picture, { x: -part.x, y: -part.y });
  return cropped;
}

/** Draws `source` onto `target` with its top left corner at `at`. What falls outside is left out. */
export function paste(target: Picture, source: Picture, at: Point): void {
  const left = Math.max(0, at.x);
  const right = Math.min(target.width, at.x + source.width);
  const bottom = Math.min(target.height, at.y + source.height);
  for (let y = Math.max(0, at.y); y < bottom && left < right; y++) {
    const from = ((y - at.y) * source.width + left - at.x) * 4;
    target.data.set(source.data.subarray(from, from + (right - left) * 4), (y * target.width + left) * 4);
  }
}

/** Whether every pixel has the same colour. */
export function isOneColour(picture: Picture): boolean {
  const pixels = pixelsOf(picture);
  for (let index = 1; index < pixels.length; index++) {
    if (((pixels[index] ^ pixels[0]) & COLOUR) !== 0) return false;
  }
  return true;
}

/** How far two pixels are apart in red, green or blue, whichever is most: from 0 to 255. */
export function colourDistance(one: number, other: number): number {
  const blue = Math.abs((one & 255) - (other & 255));
  const green = Math.abs((one >> 8 & 255) - (other >> 8 & 255));
  return Math.max(blue, green, Math.abs((one >> 16 & 255) - (other >> 16 & 255)));
}

/** The share of pixels that are more than `levels` apart, from 0 to 1. Pictures of different sizes differ in all. */
export function differingShare(one: Picture, other: Picture, levels = 0): number {
  if (one.width !== other.width || one.height !== other.height) return 1;
  const [a, b] = [pixelsOf(one), pixelsOf(other)];
  let count = 0;
  for (let index = 0; index < a.length; index++) {
    if (((a[index] ^ b[index]) & COLOUR) !== 0 && colourDistance(a[index], b[index]) > levels) count++;
  }
  return count === 0 ? 0 : count / a.length;
}
