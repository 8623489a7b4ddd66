// Each library is loaded when a file of its format first needs it. They expect `Buffer` to be a global.
import { Buffer } from "node:buffer";
import { blankPicture, type Picture, pixelsOf, type Size } from "./picture.ts";

const JPEG_QUALITY = 85;

/** What an image file's own bytes say of it. */
export interface ImageFacts extends Size {
  /** Such as `png`, `jpeg`, `webp` or `tiff`. */
  format: string;
  /** False for a file that was read while it was still being written. */
  isWhole: boolean;
}

const IS_WHOLE: Record<string, (file: Buffer) => boolean> = {
  png: (file) => file.lastIndexOf("\0\0\0\0IEND\xae\x42\x60\x82", undefined, "latin1") > 0,
  // A thumbnail has an end marker too, but that comes before the last scan.
  jpeg: (file) => file.lastIndexOf(Buffer.of(0xff, 0xd9)) > Math.max(0, file.lastIndexOf(Buffer.of(0xff, 0xda))),
  webp: (file) => file.readUInt32LE(4) + 8 <= file.length,
};

const DECODERS: Record<string, (file: Buffer) => Promise<Picture>> = {
  png: async (file) => (await import("./decode_png.ts")).decodePng(file),
  async jpeg(file): Promise<Picture> {
    const { default: jpeg } = await import("jpeg-js");
    const { width, height, data } = jpeg.decode(file, { useTArray: true, maxMemoryUsageInMB: 1024 });
    return fromRgba({ width, height }, data);
  },
  async bmp(file): Promise<Picture> {
    const { width, height, data } = (await import("bmp-ts")).decode(file, { toRGBA: true });
    return fromRgba({ width, height: Math.abs(height) }, data);
  },
  async gif(file): Promise<Picture> {
    const reader = new (await import("omggif")).default.GifReader(file);
    // What the first frame leaves transparent is white.
    const rgba = new Uint8Array(reader.width * reader.height * 4).fill(255);
    reader.decodeAndBlitFrameRGBA(0, rgba);
    return fromRgba(reader, rgba);
  },
};

/** Reads a file's header. Nothing if it is no image that we know. */
export async function inspectImage(file: Buffer): Promise<ImageFacts | undefined> {
  const { imageMeta } = await import("image-meta");
  try {
    const { type, width = 0, height = 0 } = imageMeta(file);
    const format = type === "jpg" ? "jpeg" : String(type);
    return width > 0 && height > 0 ? { format, width, height, isWhole: IS_WHOLE[format]?.(file) ?? true } : undefined;
  } catch {
    return undefined;
  }
}

export function canDecode(format: string): boolean {
  return Object.hasOwn(DECODERS, format);
}

/** The picture in a file of a format that `canDecode`; of an animation, the first. Throws for a damaged file. */
export function decodeImage(file: Buffer, format: string): Promise<Picture> {
  return DECODERS[format](file);
}

export async function encodeJpeg(picture: Picture): Promise<Buffer> {
  const { default: jpeg } = await import("jpeg-js");
  // Swapping red and blue twice gives the first order back.
  return Buffer.from(jpeg.encode(fromRgba(picture, picture.data), JPEG_QUALITY).data);
}

function fromRgba({ width, height }: Size, rgba: Uint8Array): Picture {
  const picture = blankPicture({ width, height });
  const pixels = pixelsOf(picture);
  for (let index = 0, at = 0; index < pixels.length; index++, at += 4) {
    pixels[index] = rgba[at] << 16 | rgba[at + 1] << 8 | rgba[at + 2];
  }
  return picture;
}
