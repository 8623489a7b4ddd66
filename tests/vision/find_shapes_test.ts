import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { crop, type Picture, pixelsOf, type Rectangle } from "../../src/picture/picture.ts";
import { imageMatcher } from "../../src/screen/matcher.ts";
import { ScaledFrame } from "../../src/screen/scaled_frame.ts";
import type { Call } from "../../src/service/call.ts";
import { findShapes, hasShape, MOST_MATCHES } from "../../src/vision/find_picture.ts";
import { grain, lit, painted, pngOf, withCopies } from "./made_pictures.ts";

type Figure = (x: number, y: number) => boolean;

const DARK = { ground: 0x101018, cell: 0x303848, mark: 0xf0f0f0 };
const LIGHT = { ground: 0xf4f0e8, cell: 0xe4e0d8, mark: 0x802010 };
const box = (left: number, top: number, width: number, height: number): Figure => (x, y) =>
  x >= left && y >= top && x < left + width && y < top + height;
const ring = (middleX: number, middleY: number): Figure => (x, y) =>
  Math.abs(Math.hypot(x - middleX, y - middleY) - 5) < 1;
const cross = (middleX: number, middleY: number): Figure => (x, y) =>
  Math.abs(x - middleX) < 5 && Math.abs(Math.abs(x - middleX) - Math.abs(y - middleY)) < 1.2;
const CELLS = [box(3, 3, 20, 20), box(25, 3, 20, 20), box(3, 25, 20, 20), box(25, 25, 20, 20)];

/** With antialiased edges. */
function drawn(ground: Picture, colour: number, ...figures: Figure[]) {
  return painted(ground.width, ground.height, (x, y) => {
    let cover = 0;
    for (let at = 0; at < 16; at++) if (figures.some((it) => it(x + at % 4 / 4, y + (at >> 2) / 4))) cover += 1 / 16;
    const under = pixelsOf(ground)[y * ground.width + x];
    const level = (bits: number) => Math.round((colour >> bits & 255) * cover + (under >> bits & 255) * (1 - cover));
    return level(16) << 16 | level(8) << 8 | level(0);
  });
}

function board({ ground, cell, mark }: typeof DARK, ...marks: Figure[]) {
  return drawn(drawn(painted(48, 48, () => ground), cell, ...CELLS), mark, ...marks);
}

function screenWith(picture: Picture) {
  return withCopies(painted(160, 120, () => pixelsOf(picture)[0]), [picture, { x: 71, y: 33 }]);
}

const scenery = (seed: number, width = 48, height = 48) =>
  painted(width, height, (x, y) => grain(x, y, seed) & 0x1f1f1f);
const places = async (picture: Picture, patch: Picture, region?: Rectangle) =>
  (await findShapes(picture, patch, region)).map(({ x, y }) => [x, y]);
const shows = async (picture: Picture, patch: Picture) => (await places(screenWith(picture), patch)).length > 0;

Deno.test("a shape is found once, where it is, in any colours", async () => {
  const marks = [ring(13, 13), cross(35, 35)];
  const themes = [DARK, LIGHT, { ...DARK, ground: 0x3060c0 }, { ...DARK, cell: 0xa02020 }, { ...DARK, mark: 0x00a000 }];
  for (const from of themes) {
    for (const to of [...themes.map((it) => board(it, ...marks)), lit(board(from, ...marks), 1.06, 0)]) {
      assert.deepEqual(await places(screenWith(to), board(from, ...marks)), [[71, 33]]);
    }
  }
});

Deno.test("a real difference is no match, in the same colours or in others", async () => {
  const six = [box(10, 8, 1.3, 9), box(10, 8, 5, 1.2), box(10, 12, 5, 1.2), box(10, 16, 5, 1.2), box(14, 12, 1.3, 5)];
  const differences: Record<string, Figure[][]> = {
    "X for O": [[ring(13, 13)], [cross(13, 13)]],
    "8 for 6": [six, [...six, box(14, 8, 1.3, 5)]],
    "a piece in another cell": [[ring(13, 13)], [ring(35, 13)]],
    "one pixel": [[ring(13, 13)], [ring(13, 13), box(30, 30, 1, 1)]],
    "a lit cell": [[CELLS[0]], [CELLS[0], CELLS[3]]],
    "the only lit cell": [[], [CELLS[3]]],
  };
  for (const [name, [one, other]] of Object.entries(differences)) {
    for (const theme of [DARK, LIGHT]) {
      assert.equal(await shows(board(theme, ...one), board(DARK, ...one)), true, name);
      assert.equal(await shows(board(theme, ...other), board(DARK, ...one)), false, name);
      assert.equal(await shows(board(theme, ...one), board(DARK, ...other)), false, name);
    }
  }
});

Deno.test("a lit cell is a difference also where cells are shaded", async () => {
  const shaded = (...lights: number[]) =>
    painted(48, 48, (x, y) => {
      const cell = CELLS.findIndex((it) => it(x, y));
      return cell < 0 ? 0 : (lights.includes(cell) ? 0xa0a000 : 0x202050) + (y - 3) % 22 * 0x040404;
    });
  assert.deepEqual([await shows(lit(shaded(0), -1, 255), shaded(0)), await shows(shaded(0, 3), shaded(0))], [
    true,
    false,
  ]);
});

Deno.test("a light theme matches a dark one in a game that blends in linear light", async () => {
  const inLevels = (theme: typeof DARK) => {
    const picture = board(theme, ring(13, 13), ring(35.3, 13.4), cross(35, 35));
    return { ...picture, data: picture.data.map((light) => Math.round(255 * (light / 255) ** (1 / 2.2))) };
  };
  const dark = inLevels({ ground: 0x101010, cell: 0x020202, mark: 0xffffff });
  assert.equal(await shows(inLevels({ ground: 0x909090, cell: 0xe0e0e0, mark: 0x020202 }), dark), true);
});

Deno.test("a glow with no sharp edge is a difference", async () => {
  const plain = board(DARK, ring(13, 13));
  const glow = (x: number, y: number) => Math.max(0, Math.round(80 - 10 * Math.hypot(x - 35, y - 35)));
  const glowing = painted(48, 48, (x, y) => pixelsOf(plain)[48 * y + x] + glow(x, y) * 0x010101);
  assert.deepEqual([await shows(glowing, plain), await shows(plain, glowing)], [false, false]);
});

Deno.test("a sprite on scenery or on a gradient may change colour, but not go", async () => {
  for (const ground of [scenery(1), painted(48, 48, (x, y) => 0x000040 + 0x010200 * y + x)]) {
    const patch = drawn(ground, 0xffffff, ring(13, 13), cross(35, 35));
    assert.equal(await shows(drawn(ground, 0xe03020, ring(13, 13), cross(35, 35)), patch), true);
    assert.equal(await shows(lit(patch, -1, 255), patch), true);
    assert.equal(await shows(drawn(ground, 0xffffff, ring(13, 13)), patch), false);
  }
});

Deno.test("a texture is found in itself, and in no other", async () => {
  const patch = crop(scenery(1, 160, 120), { x: 50, y: 60, width: 16, height: 16 });
  assert.deepEqual(await places(lit(scenery(1, 160, 120), -2, 200), patch), [[50, 60]]);
  assert.deepEqual(await places(scenery(2, 160, 120), patch), []);
});

Deno.test("a patch that is flat, a gradient or one straight edge has no shape, and matches nowhere", async () => {
  for (const colourAt of [() => 0x808080, (x: number, y: number) => 2 * x + y, (x: number) => x < 9 ? 0 : 0xffffff]) {
    assert.equal(hasShape(painted(20, 20, colourAt)), false);
    assert.deepEqual(await places(painted(60, 60, colourAt), painted(20, 20, colourAt)), []);
  }
  assert.equal(hasShape(drawn(painted(20, 20, () => 0x808080), 0x8c8c8c, box(5, 5, 8, 8))), true);
});

Deno.test("a pixel with alpha 0 does not count", async () => {
  const whole = board(DARK, ring(13, 13), cross(35, 35));
  const without = (hole: Figure) =>
    painted(48, 48, (x, y) => pixelsOf(whole)[48 * y + x] | (hole(x, y) ? 0 : 255 << 24));
  assert.equal(await shows(board(LIGHT, ring(13, 13), ring(35, 35)), without(CELLS[3])), true);
  assert.equal(await shows(board(LIGHT, ring(13, 13), ring(35, 35)), without(CELLS[2])), false);
  assert.equal(hasShape(without((x) => x > 1)), false);
});

Deno.test("a shape is sought wholly inside a region, and each of many copies is a match", async () => {
  const [screen, patch] = [screenWith(board(LIGHT, ring(13, 13))), board(DARK, ring(13, 13))];
  assert.deepEqual(await places(screen, patch, { x: 71, y: 33, width: 48, height: 48 }), [[71, 33]]);
  assert.deepEqual(await places(screen, patch, { x: 72, y: -9, width: 500, height: 500 }), []);
  assert.deepEqual(await places(screen, patch, { x: 71, y: 33, width: 47, height: 48 }), []);
  const tiles = (side: number, colour: number) => painted(side, side, (x, y) => x % 8 < 3 && y % 8 < 3 ? colour : 0);
  assert.equal((await places(tiles(40, 0xff), tiles(32, 0x808080))).length, 4);
  assert.equal((await places(tiles(200, 0xff), tiles(32, 0x808080))).length, MOST_MATCHES);
});

Deno.test("an image in any colours", async (t) => {
  const [dark, light] = [board(DARK, ring(13, 13)), board(LIGHT, ring(13, 13))];
  const find = async (image: Picture, view: ScaledFrame, anyColours: boolean, region?: number[]) => {
    const matcher = await imageMatcher(Buffer.from(pngOf(image)).toString("base64"), { region }, anyColours);
    const { matches, instead } = await matcher.find(view, {} as Call);
    return { at: matches.map((it) => view.place(it)), hint: instead?.() };
  };

  await t.step("is found only when asked for, and an exact match wins", async () => {
    const [one, both] = [screenWith(light), withCopies(screenWith(light), [dark, { x: 0, y: 0 }])];
    assert.deepEqual((await find(dark, new ScaledFrame(one, 160), false)).at, []);
    assert.deepEqual((await find(dark, new ScaledFrame(one, 160), true)).at, ["x=95 y=57"]);
    assert.deepEqual((await find(dark, new ScaledFrame(both, 160), true)).at, ["x=24 y=24"]);
    assert.deepEqual((await find(dark, new ScaledFrame(both, 160), true, [93, 55, 4, 4])).at, ["x=95 y=57"]);
  });

  await t.step("may be cut from the scaled picture", async () => {
    const image = crop(await new ScaledFrame(screenWith(dark), 112).picture(), { x: 48, y: 22, width: 36, height: 36 });
    for (const region of [undefined, [64, 38, 4, 4]]) {
      assert.deepEqual((await find(image, new ScaledFrame(screenWith(light), 112), true, region)).at, ["x=66 y=40"]);
    }
    assert.deepEqual((await find(image, new ScaledFrame(screenWith(board(LIGHT, cross(13, 13))), 112), true)).at, []);
  });

  await t.step("leaves out what is transparent in its file", async () => {
    const image = painted(48, 48, (x, y) => CELLS[3](x, y) ? 0xff000000 : pixelsOf(dark)[48 * y + x]);
    const view = new ScaledFrame(screenWith(board(LIGHT, ring(13, 13), cross(35, 35))), 160);
    assert.deepEqual([(await find(image, view, true)).at, (await find(dark, view, true)).at], [["x=95 y=57"], []]);
  });

  await t.step("says so if it has no shape", async () => {
    const { at, hint } = await find(painted(16, 16, () => 0x00ff00), new ScaledFrame(screenWith(light), 160), true);
    assert.deepEqual(at, []);
    assert.match(hint!, /too few edges/);
  });
});
