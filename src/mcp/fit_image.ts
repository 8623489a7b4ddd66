import { Buffer } from "node:buffer";
import { encodePng } from "../picture/encode_png.ts";
import { canDecode, decodeImage, encodeJpeg, inspectImage } from "../picture/image_file.ts";
import type { Picture } from "../picture/picture.ts";
import { fitted, scale } from "../picture/scale.ts";
import { provideNodeGlobals } from "../system/runtime.ts";
import { messageOf } from "../text/wording.ts";

/** Claude's API takes 8,000 pixels, but only this many once a conversation holds more than twenty images. */
const LONGEST_SIDE = 2000;
/** Gemini's API takes no GIF. */
const FORMATS = ["png", "jpeg", "webp"];
/** An 8K screenshot has 33 million. */
const MOST_PIXELS = 40_000_000;
const LONGEST_SVG = 50_000;

/** An image in base64. */
export interface Image {
  mimeType: string;
  data: string;
}

/** What a model gets in an image's place: an image, words about it, or both. */
export interface FittedImage {
  image?: Image;
  note?: string;
}

/** Makes an image one that every model's API takes, of at most `room` characters. One that is so already is kept. */
export async function fitImage({ mimeType, data }: Image, room: number): Promise<FittedImage> {
  provideNodeGlobals();
  const file = Buffer.from(data, "base64");
  const facts = await inspectImage(file);
  if (facts?.format === "svg" || (facts === undefined && /svg/i.test(mimeType))) {
    if (file.length <= LONGEST_SVG) return { note: `An SVG image, which models take only as text:\n${file}` };
    return leftOut(`models take no SVG, and its ${file.length} bytes are too many to show as text`);
  }
  if (facts === undefined) {
    return leftOut(`its ${file.length} bytes are not in a known format, though called ${mimeType}`);
  }
  const { format, width, height, isWhole } = facts;
  const what = `this ${format.toUpperCase()} of ${width}x${height} pixels and ${file.length} bytes`;
  if (!isWhole) return leftOut(`${what} is cut short. If the game was still writing it, ask again`);
  const isAccepted = FORMATS.includes(format);
  if (isAccepted && Math.max(width, height) <= LONGEST_SIDE && base64Length(file) <= room) {
    return { image: imageOf(file, format) };
  }
  if (!canDecode(format)) {
    return leftOut(
      `${what} is ${isAccepted ? "too large for a model" : "not for a model"}: have the game save PNG or JPEG`,
    );
  }
  if (width * height > MOST_PIXELS) return leftOut(`${what} is too large to scale, past ${MOST_PIXELS} pixels`);
  try {
    return await shrink(await decodeImage(file, format), room, format === "jpeg");
  } catch (error) {
    return leftOut(`${what} cannot be read (${messageOf(error)})`);
  }
}

export function leftOut(why: string): FittedImage {
  return { note: `An image was left out: ${why}.` };
}

/** A PNG keeps small text sharp. Where that is too large, a JPEG keeps more than a smaller PNG would. */
async function shrink(original: Picture, room: number, isLossy: boolean): Promise<FittedImage> {
  for (let longest = LONGEST_SIDE; longest >= 1;) {
    const picture = await scale(original, fitted(original, longest));
    const png = isLossy ? undefined : await encodePng(picture);
    const file = png !== undefined && base64Length(png) <= room ? png : await encodeJpeg(picture);
    const { width, height } = picture;
    if (base64Length(file) <= room) {
      const note = `The image was scaled from ${original.width}x${original.height} to ${width}x${height} pixels.`;
      return { image: imageOf(file, file === png ? "png" : "jpeg"), ...picture !== original && { note } };
    }
    longest = Math.floor(Math.max(width, height) * Math.min(0.9, Math.sqrt(room / base64Length(file))));
  }
  return leftOut("the result has no room for it (limits.image_size)");
}

function base64Length(file: Buffer): number {
  return Math.ceil(file.length / 3) * 4;
}

function imageOf(file: Buffer, format: string): Image {
  return { mimeType: `image/${format}`, data: file.toString("base64") };
}
