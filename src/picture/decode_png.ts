import { decode } from "fast-png";
import { blankPicture, type Picture, pixelsOf } from "./picture.ts";

/** Reads a PNG file of any colour type and depth, as an editor or an optimiser may have saved it. Opacity is dropped. */
export function decodePng(file: Uint8Array): Picture {
  const { width, height, depth, channels, palette, data } = decode(file, { checkCrc: true });
  const picture = blankPicture({ width, height });
  const pixels = pixelsOf(picture);
  const most = 2 ** depth - 1;
  const rowBytes = Math.ceil(width * depth / 8);
  const sample = (x: number, y: number, channel: number): number =>
    depth >= 8
      ? data[(y * width + x) * channels + channel]
      : (data[y * rowBytes + (x * depth >> 3)] >> (8 - depth - x * depth % 8)) & most;
  const level = (x: number, y: number, channel: number): number =>
    channels === 1 && palette !== undefined
      ? palette[sample(x, y, 0)][channel]
      : Math.round(sample(x, y, channels < 3 ? 0 : channel) * 255 / most);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) pixels[y * width + x] = level(x, y, 0) << 16 | level(x, y, 1) << 8 | level(x, y, 2);
  }
  return picture;
}
