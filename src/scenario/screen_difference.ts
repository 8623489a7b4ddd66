import { Buffer } from "node:buffer";
import { decodeSource } from "../manifest/source.ts";
import { encodePng } from "../picture/encode_png.ts";
import { canDecode, decodeImage, type ImageFacts, inspectImage } from "../picture/image_file.ts";
import {
  blankPicture,
  colourDistance,
  differingShare,
  isOneColour,
  paste,
  type Picture,
  pixelsOf,
  type Size,
} from "../picture/picture.ts";
import { isBlended, markedAsBlended, unblendedOf } from "../picture/unblended.ts";
import { isObject } from "../text/json.ts";

/** Pictures of two sizes are drawn over each other up to this many pixels, which a 4K screen has. */
const MOST_DRAWN_OF_TWO_SIZES = 3840 * 2160;

/** How far a screen is from the stored one. */
export interface ScreenDifference {
  /** From 0 to 1. */
  share: number;
  /** `212 of 64000 pixels differ (0.33%)`. */
  summary: string;
  /** The least `threshold`, in hundredths, at which no pixel would differ. Only for pictures of one size. */
  leastThreshold?(): number;
  /** The file that shows where, unless that would cost too much. */
  draw(): Promise<Uint8Array | undefined>;
}

/** One kind of stored screen. */
export interface ScreenFormat {
  mimeType: string;
  noun: string;
  /** What a result must be to have such a screen. */
  needs: string;
  /** The file for a result's screen, if it has one. */
  fileOf(result: unknown): Promise<Uint8Array | undefined>;
  /** Whether such a file shows nothing. */
  isBlank(file: Uint8Array): Promise<boolean>;
  /** Throws for a stored file that cannot be read. */
  compare(stored: Uint8Array, actual: Uint8Array, threshold?: number): Promise<ScreenDifference>;
}

export const PICTURE: ScreenFormat = {
  mimeType: "image/png",
  noun: "picture",
  needs: "a picture, as {mimeType, data} (a terminal's screen is stored as .txt)",
  async fileOf(result): Promise<Uint8Array | undefined> {
    if (!isObject(result) || typeof result.data !== "string") return undefined;
    const file = Buffer.from(result.data, "base64");
    const facts = await factsOf(file).catch(() => undefined);
    const picture = facts && await decodeImage(file).catch(() => undefined);
    const png = picture && (facts!.format === "png" ? file : await encodePng(picture));
    // A window's picture comes with its size. A game's own is stored as it is.
    return png && "width" in result ? markedAsBlended(png) : png;
  },
  isBlank: (file) => pictureIn(file).then(isOneColour),
  async compare(storedFile, actualFile, threshold = 0): Promise<ScreenDifference> {
    const levels = Math.round(threshold * 255);
    const both = async (): Promise<[Picture, Picture]> => [await pictureIn(storedFile), await pictureIn(actualFile)];
    // The headers come first, since a file of a few kilobytes can hold a huge picture.
    const [was, is] = [await factsOf(storedFile), await factsOf(actualFile)];
    if (was.width !== is.width || was.height !== is.height) {
      const { width, height } = around(was, is);
      const draw = async (): Promise<Uint8Array | undefined> =>
        width * height > MOST_DRAWN_OF_TWO_SIZES
          ? undefined
          : await both().then((pictures) => differencePicture(...pictures, levels), () => undefined);
      return { share: 1, summary: `it is ${is.width}x${is.height} and not ${was.width}x${was.height}`, draw };
    }
    const pictures = await both();
    // A file without the mark may be from a host that did not blend. It is held against the look that it is nearer to.
    const unblended = isBlended(storedFile) ? undefined : await unblendedOf(actualFile, pictures[1]);
    const shareOf = (actual: Picture): number => differingShare(pictures[0], actual, levels);
    if (unblended && shareOf(unblended) < shareOf(pictures[1])) pictures[1] = unblended;
    const [share, total] = [shareOf(pictures[1]), is.width * is.height];
    const summary = tally(Math.round(share * total), total, "pixels");
    const leastThreshold = (): number => {
      const [a, b] = pictures.map(pixelsOf);
      return Math.ceil(a.reduce((most, pixel, at) => Math.max(most, colourDistance(pixel, b[at])), 0) / 2.55) / 100;
    };
    return { share, summary, leastThreshold, draw: () => differencePicture(...pictures, levels) };
  },
};

export const TEXT: ScreenFormat = {
  mimeType: "text/plain",
  noun: "screen",
  needs: "a text, as {text} (a picture is stored as .png)",
  fileOf(result): Promise<Uint8Array | undefined> {
    const text = isObject(result) ? result.text : result;
    return Promise.resolve(typeof text === "string" ? Buffer.from(`${rowsOf(text).join("\n")}\n`) : undefined);
  },
  isBlank: (file) => Promise.resolve(new TextDecoder().decode(file).trim() === ""),
  compare(storedFile, actualFile): Promise<ScreenDifference> {
    const [stored, actual] = [storedFile, actualFile].map((file) => rowsOf(decodeSource(file, "the text")));
    let [differing, width] = [0, 1];
    const height = Math.max(stored.length, actual.length);
    for (let y = 0; y < height; y++) {
      const [was, is] = [[...stored[y] ?? ""], [...actual[y] ?? ""]];
      width = Math.max(width, was.length, is.length);
      for (let x = 0; x < was.length || x < is.length; x++) if ((was[x] ?? " ") !== (is[x] ?? " ")) differing++;
    }
    const draw = async (): Promise<Uint8Array> =>
      Buffer.from(`${await lineDifference(stored.join("\n"), actual.join("\n"))}\n`);
    return Promise.resolve({
      share: differing / (width * height),
      summary: tally(differing, width * height, "cells"),
      draw,
    });
  },
};

/** The lines that differ and some around them: `-` before the expected ones, and `+` before the actual ones. */
export async function lineDifference(expected: string, actual: string): Promise<string> {
  const { structuredPatch } = await import("diff");
  const patch = structuredPatch("", "", `${expected}\n`, `${actual}\n`, "", "", { context: 3, maxEditLength: 2000 });
  const hunks = patch?.hunks.map(({ lines }) =>
    lines.map((line) => `${line[0]} ${line.slice(1)}`.trimEnd()).join("\n")
  );
  return hunks?.join("\n  …\n") ?? "(too much differs to show)";
}

/** Editors take blanks off the ends of lines, and add a last line break. */
function rowsOf(text: string): string[] {
  return text.trimEnd().split("\n").flatMap((line) => line.trimEnd().split("\r")).map((row) => row.trimEnd());
}

function tally(differing: number, total: number, noun: string): string {
  const percent = Number((100 * differing / total).toPrecision(2));
  return `${differing} of ${total} ${noun} differ${differing === 1 ? "s" : ""} (${percent}%)`;
}

async function factsOf(bytes: Uint8Array): Promise<ImageFacts> {
  const facts = await inspectImage(bufferOf(bytes));
  if (facts === undefined || !canDecode(facts.format)) throw new Error("it is no picture");
  if (!facts.isWhole) throw new Error("it is cut short");
  return facts;
}

function pictureIn(bytes: Uint8Array): Promise<Picture> {
  return decodeImage(bufferOf(bytes));
}

function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The least size that holds both. */
function around(one: Size, other: Size): Size {
  return { width: Math.max(one.width, other.width), height: Math.max(one.height, other.height) };
}

/** The stored picture, pale, with each pixel that differs in red. */
async function differencePicture(stored: Picture, actual: Picture, levels: number): Promise<Uint8Array> {
  const { default: pixelmatch } = await import("pixelmatch");
  const size = around(stored, actual);
  const shown = blankPicture(size);
  // Our pictures have blue first, which matters only for the colour to draw in.
  const options = { threshold: 0, includeAA: true, alpha: 0.3, diffColor: [0, 0, 255] as [number, number, number] };
  const [was, is] = [opaque(stored, size), opaque(actual, size)];
  // pixelmatch has a threshold too, but measures in another way.
  const before = pixelsOf(was);
  pixelsOf(is).forEach((pixel, at, all) => colourDistance(pixel, before[at]) <= levels && (all[at] = before[at]));
  pixelmatch(was.data, is.data, shown.data, size.width, size.height, options);
  return await encodePng(shown);
}

function opaque(picture: Picture, size: Size): Picture {
  const copy = blankPicture(size);
  paste(copy, picture, { x: 0, y: 0 });
  pixelsOf(copy).forEach((pixel, at, pixels) => pixels[at] = pixel | 0xff000000);
  return copy;
}
