import assert from "node:assert/strict";
import * as fc from "fast-check";
import { encode } from "fast-png";
import { decodePng } from "../../src/picture/decode_png.ts";
import { encodePng } from "../../src/picture/encode_png.ts";
import { blankPicture, crop, differingShare, isOneColour, paste, pixelsOf } from "../../src/picture/picture.ts";
import { fitted, scale } from "../../src/picture/scale.ts";
import { RUNS } from "../support/property.ts";

function painted(width, height, colourAt) {
  const picture = blankPicture({ width, height });
  const pixels = pixelsOf(picture);
  pixels.forEach((_, index) => pixels[index] = colourAt(index % width, Math.floor(index / width)));
  return picture;
}

const noise = (width, height, seed) => painted(width, height, (x, y) => Math.imul(seed + x * 31 + y * y, 2654435761));
const colours = (picture) => [...pixelsOf(picture)].map((pixel) => pixel & 0xffffff);
const side = fc.integer({ min: 1, max: 40 });

Deno.test("another library reads back every pixel of a PNG", async () => {
  const survives = async (width, height, seed) => {
    const picture = noise(width, height, seed);
    assert.equal(differingShare(decodePng(await encodePng(picture)), picture), 0);
  };
  await fc.assert(fc.asyncProperty(side, side, fc.nat(), survives), RUNS);
  await survives(701, 333, 1);
});

Deno.test("the event loop turns while a large picture is scaled and packed", async () => {
  const picture = noise(1920, 1080, 1);
  for (const work of [() => encodePng(picture), () => scale(picture, fitted(picture, 1024))]) {
    let turns = 0;
    const timer = setInterval(() => turns++, 0);
    await work().finally(() => clearInterval(timer));
    assert.ok(turns >= 2, `${turns} turns`);
  }
});

Deno.test("a PNG with a palette, in grey, with opacity or with 16 bits is read", () => {
  const read = (image) => colours(decodePng(encode({ width: 2, height: 1, ...image })));
  const palette = [[1, 2, 3], [4, 5, 6]];
  assert.deepEqual(read({ data: Uint8Array.of(0b10000000), depth: 1, channels: 1, palette }), [0x040506, 0x010203]);
  assert.deepEqual(read({ data: Uint8Array.of(0xf1), depth: 4, channels: 1 }), [0xffffff, 0x111111]);
  assert.deepEqual(read({ data: Uint8Array.of(1, 2, 3, 255, 4, 5, 6, 255), channels: 4 }), [0x010203, 0x040506]);
  assert.deepEqual(read({ data: Uint16Array.of(0xffff, 0, 0x0101, 0), depth: 16, channels: 2 }), [0xffffff, 0x010101]);
  assert.throws(() => decodePng(new TextEncoder().encode("no picture at all")));
});

Deno.test("scaling keeps a plain colour exactly, and averages what a pixel covers", async () => {
  await fc.assert(
    fc.asyncProperty(side, side, side, side, fc.nat(0xffffff), async (width, height, toWidth, toHeight, colour) => {
      const scaled = await scale(painted(width, height, () => colour), { width: toWidth, height: toHeight });
      assert.deepEqual(colours(scaled), Array(toWidth * toHeight).fill(colour));
    }),
    RUNS,
  );
  const line = painted(8, 2, (x) => x === 5 ? 0xff4000 : 0);
  assert.deepEqual(colours(await scale(line, { width: 2, height: 1 })), [0, 0x401000]);
  assert.deepEqual(fitted({ width: 1280, height: 720 }, 1024), { width: 1024, height: 576 });
  assert.deepEqual(fitted({ width: 9, height: 5000 }, 100), { width: 1, height: 100 });
});

Deno.test("parts are cut out and pasted in where they belong, and the fourth byte counts for nothing", () => {
  const part = crop(painted(4, 4, (x, y) => y * 10 + x), { x: 1, y: 2, width: 2, height: 2 });
  assert.deepEqual(colours(part), [21, 22, 31, 32]);
  const target = blankPicture({ width: 2, height: 2 });
  paste(target, part, { x: 1, y: -1 });
  assert.deepEqual(colours(target), [0, 31, 0, 0]);
  assert.equal(differingShare(target, painted(2, 2, () => 0xff000000)), 0.25);
  assert.deepEqual([target, painted(2, 2, (x) => x << 24)].map(isOneColour), [false, true]);
});
