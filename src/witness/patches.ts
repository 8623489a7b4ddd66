// Pieces of a picture, as a step's images.
import type { Buffer } from "node:buffer";
import { encodePng } from "../picture/encode_png.ts";
import { crop, type Picture, type Rectangle } from "../picture/picture.ts";
import type { JsonObject } from "../text/json.ts";
import type { Tiles } from "./tiles.ts";

/** A part of a picture, transparent in the tiles that are left out. */
export function patchOf(picture: Picture, box: Rectangle, leftOut?: Tiles): Picture {
  const patch = crop(picture, box);
  const data = new Uint8Array(patch.data);
  for (let at = 0; at < data.length / 4; at++) {
    const [x, y] = [box.x + at % box.width, box.y + Math.floor(at / box.width)];
    if (leftOut?.has(Math.floor(x / leftOut.side), Math.floor(y / leftOut.side))) data.fill(0, 4 * at, 4 * at + 4);
    else data[4 * at + 3] = 255;
  }
  return { ...patch, data };
}

export async function imageOf(patch: Picture): Promise<{ file: Buffer; argument: JsonObject }> {
  const file = await encodePng(patch, { hasAlpha: true });
  return { file, argument: { mimeType: "image/png", data: file.toString("base64") } };
}
