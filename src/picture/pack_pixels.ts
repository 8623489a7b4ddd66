// Packs pixels for the live page, whose `unpack.js` reads them. It is far quicker than PNG, and loses nothing.
// The idea is that of QOI, with runs that repeat the row above, since games often enlarge their pixels.
//
//   00nnnnnn                   n + 1 times the last colour
//   01nnnnnn                   n + 1 pixels as in the row above
//   10iiiiii                   the colour in slot i. Each colour of the next two kinds goes into a slot, by its hash
//   11gggggg rrrrbbbb          the last colour, with green + g - 32, and red and blue + that + r - 8 and b - 8
//   11111111 red green blue
import { type Picture, pixelsOf, type Rectangle } from "./picture.ts";

const [AS_LAST, AS_ABOVE, SLOT, NEAR, WHOLE] = [0x00, 0x40, 0x80, 0xc0, 0xff];
const LONGEST_RUN = 64;
const COLOUR = 0xffffff;

let room = new Uint8Array();

/** The parts in turn, each row by row. No run goes past a row's end. The next call writes over the result. */
export function packPixels(picture: Picture, parts: readonly Rectangle[]): Uint8Array {
  const most = parts.reduce((sum, { width, height }) => sum + 4 * width * height, 0);
  if (room.length < most) room = new Uint8Array(most);
  const [pixels, stride, bytes, slots] = [pixelsOf(picture), picture.width, room, new Int32Array(64)];
  let to = 0;
  let last = 0;
  for (const { x, y, width, height } of parts) {
    for (let row = y; row < y + height; row++) {
      for (let at = row * stride + x, end = at + width; at < end;) {
        const from = at;
        const limit = Math.min(end, at + LONGEST_RUN);
        while (row > y && at < limit && ((pixels[at] ^ pixels[at - stride]) & COLOUR) === 0) at++;
        let same = from;
        while (same < limit && (pixels[same] & COLOUR) === last) same++;
        if (at > from || same > from) {
          bytes[to++] = at > same ? AS_ABOVE | at - from - 1 : AS_LAST | same - from - 1;
          at = Math.max(at, same);
          last = pixels[at - 1] & COLOUR;
          continue;
        }
        const colour = pixels[at++] & COLOUR;
        const slot = Math.imul(colour, 0x9e3779b1) >>> 26;
        if (slots[slot] === colour) bytes[to++] = SLOT | slot;
        else to = writeColour(bytes, to, slots[slot] = colour, last);
        last = colour;
      }
    }
  }
  return bytes.subarray(0, to);
}

function writeColour(bytes: Uint8Array, to: number, colour: number, last: number): number {
  const green = (colour >> 8 & 255) - (last >> 8 & 255);
  const red = (colour >> 16) - (last >> 16) - green + 8;
  const blue = (colour & 255) - (last & 255) - green + 8;
  if (green >= -32 && green < 31 && (red | blue) >>> 4 === 0) {
    bytes[to++] = NEAR | green + 32;
    bytes[to++] = red << 4 | blue;
    return to;
  }
  bytes[to++] = WHOLE;
  bytes[to++] = colour >> 16;
  bytes[to++] = colour >> 8;
  bytes[to++] = colour;
  return to;
}
