import assert from "node:assert/strict";
import * as fc from "fast-check";
import { changedParts } from "../../src/picture/changes.ts";
import { packPixels } from "../../src/picture/pack_pixels.ts";
import { blankPicture, crop, differingShare, paste, type Picture, pixelsOf } from "../../src/picture/picture.ts";
import { boundsOf } from "../../src/picture/rectangle.ts";
import { RUNS } from "../support/property.ts";
import { patched } from "../web/page_channel.ts";

const side = fc.integer({ min: 1, max: 140 });
/** A rectangle of one colour, of a gentle slope or of noise, with anything in each pixel's fourth byte. */
const blot = fc.record({
  x: fc.nat(100),
  y: fc.nat(100),
  width: side,
  height: side,
  colour: fc.oneof(fc.integer(), fc.constantFrom(0, -1, 0xff00ff, 0x00ff00)),
  slope: fc.oneof(fc.constantFrom(0, 1, -1, 0x010101, 0x1f1f1f, -0x202020, 0x070008), fc.integer()),
  grain: fc.integer({ min: 1, max: 3 }),
});

function blotted(picture: Picture, blots: (typeof blot extends fc.Arbitrary<infer T> ? T : never)[]) {
  const copy = crop(picture, boundsOf(picture));
  for (const { colour, slope, grain, ...place } of blots) {
    const patch = blankPicture(place);
    const step = (at: number) => Math.floor(at % place.width / grain) + 7 * Math.floor(at / place.width / grain);
    pixelsOf(patch).forEach((_, at, pixels) => pixels[at] = colour + Math.imul(slope, step(at)));
    paste(copy, patch, place);
  }
  return copy;
}

Deno.test("the page ends up with every pixel of each picture, from its changes alone", () => {
  const steps = fc.array(fc.array(blot, { maxLength: 4 }), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(side, side, steps, (width, height, steps) => {
      let [before, shown]: (Picture | undefined)[] = [];
      for (const blots of steps) {
        const now = blotted(before ?? blankPicture({ width, height }), blots);
        const parts = changedParts(before, now);
        assert.ok(parts.reduce((sum, it) => sum + it.width * it.height, 0) <= width * height);
        shown = patched(shown, { size: now, whole: now, parts }, packPixels(now, parts));
        assert.equal(differingShare(shown, before = now), 0);
      }
    }),
    RUNS,
  );
});

Deno.test("only the tiles that have changed are sent, and the fourth byte is no change", () => {
  const [before, now] = [blankPicture({ width: 200, height: 100 }), blankPicture({ width: 200, height: 100 })];
  pixelsOf(now).fill(0xff000000);
  assert.deepEqual(changedParts(before, now), []);
  for (const [x, y] of [[0, 0], [31, 32], [199, 99]]) pixelsOf(now)[200 * y + x] = 1;
  assert.deepEqual(changedParts(before, now), [
    { x: 0, y: 0, width: 32, height: 64 },
    { x: 192, y: 96, width: 8, height: 4 },
  ]);
});
