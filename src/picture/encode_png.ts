import { Buffer } from "node:buffer";
import { once } from "node:events";
import { createDeflate } from "node:zlib";
import { crc32 } from "../text/crc32.ts";
import { type Picture, pixelsOf } from "./picture.ts";
import { inSlices } from "./slices.ts";

const SIGNATURE = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");
const COLOUR_TYPES = { rgb: 2, rgba: 6 };
const FILTER_UP = 2;
const BAND_BYTES = 64 * 1024;

/** A picture as a PNG file. Deno's zlib works on the event loop even when called asynchronously, so it is fed in bands. With `hasAlpha`, the fourth byte of each pixel is its opacity. */
export async function encodePng(picture: Picture, { hasAlpha = false } = {}): Promise<Buffer> {
  const { width, height } = picture;
  const header = Buffer.from([...new Uint8Array(8), 8, COLOUR_TYPES[hasAlpha ? "rgba" : "rgb"], 0, 0, 0]);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  const chunks = [SIGNATURE, chunk("IHDR", header)];

  const deflate = createDeflate({ level: 1, chunkSize: BAND_BYTES });
  deflate.on("data", (data: Buffer) => chunks.push(chunk("IDAT", data)));
  const pixels = pixelsOf(picture);
  const rowBytes = 1 + width * (hasAlpha ? 4 : 3);
  const bandRows = Math.ceil(BAND_BYTES / rowBytes);
  const band = Buffer.alloc(bandRows * rowBytes);
  await inSlices(Math.ceil(height / bandRows), (index) => {
    const rows = Math.min(bandRows, height - index * bandRows);
    for (let row = 0; row < rows; row++) {
      filterRow(pixels, width, index * bandRows + row, band.subarray(row * rowBytes, (row + 1) * rowBytes));
    }
    return new Promise((resolve) => deflate.write(band.subarray(0, rows * rowBytes), () => resolve()));
  });
  await once(deflate.end(), "end");
  return Buffer.concat([...chunks, chunk("IEND", Buffer.alloc(0))]);
}

/** Writes a row as its difference from the one above, which is nothing in much of a game's picture. */
function filterRow(pixels: Uint32Array, width: number, y: number, row: Uint8Array): void {
  const hasAlpha = row.length > 1 + 3 * width;
  let at = 0;
  row[at++] = FILTER_UP;
  for (let index = y * width, end = index + width; index < end; index++) {
    const pixel = pixels[index];
    const above = y === 0 ? 0 : pixels[index - width];
    row[at++] = (pixel >>> 16) - (above >>> 16);
    row[at++] = (pixel >>> 8) - (above >>> 8);
    row[at++] = pixel - above;
    if (hasAlpha) row[at++] = (pixel >>> 24) - (above >>> 24);
  }
}

function chunk(type: string, data: Buffer): Buffer {
  const bytes = Buffer.alloc(data.length + 12);
  bytes.writeUInt32BE(data.length);
  bytes.write(type, 4, "latin1");
  bytes.set(data, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}
