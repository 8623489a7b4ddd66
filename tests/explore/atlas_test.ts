import assert from "node:assert/strict";
import { Atlas } from "../../src/explore/atlas.ts";
import type { Memory } from "../../src/explore/place.ts";
import { Chance } from "../../src/explore/chance.ts";
import type { Move } from "../../src/explore/move.ts";
import { outcomeOf } from "../../src/explore/outcome.ts";
import { sketchOf } from "../../src/explore/sketch.ts";
import { blankPicture, pixelsOf } from "../../src/picture/picture.ts";

const KEYS = ["a", "b", "c", "d", "e", "f"];
const options = () => KEYS.map((key) => ({ move: { kind: "key", key } as Move, worth: 1 }));
const sightOf = (...texts: string[]) => ({
  lines: texts.map((text, y) => ({ text, x: 0, y, width: 9, height: 1 })),
  values: {},
  cost: 0,
});

/** How many keys the atlas presses until `press`, which gives the screen's texts, gives none. */
function pressesUntilFault(press: (key?: string) => string[] | undefined, seed: number) {
  const [atlas, chance] = [new Atlas(), new Chance(seed)];
  const trail: Move[] = [];
  const arrive = (texts: string[], memory?: Memory) => atlas.placeOf(sightOf(...texts), memory, trail, options);
  for (let here = arrive(press()!); trail.length < 1000;) {
    const planned = atlas.plan(here, () => chance.next())?.next;
    const move = typeof planned === "object" ? planned : chance.pick(options()).move;
    const [texts, known] = [press((trail[trail.push(move) - 1] as { key: string }).key), atlas.places.size];
    if (texts === undefined) break;
    const next = arrive(texts, here.memory);
    atlas.noteMove(here, move, next, atlas.places.size > known);
    here = next;
  }
  return trail.length;
}

Deno.test("a lock of eight keys that shows its stage is opened, where chance would take two million presses", () => {
  for (let seed = 1; seed <= 5; seed++) {
    let stage = 0;
    const press = (key?: string) => {
      stage = key === "cafebdac"[stage] ? stage + 1 : 0;
      return stage === 8 ? undefined : ["The vault", `Stage ${stage}`];
    };
    assert.ok(pressesUntilFault(press, seed) < 300);
  }
});

Deno.test("what was changed on one screen is tried on another, which does not show it", () => {
  for (let seed = 1; seed <= 5; seed++) {
    let [screen, level] = ["Town", 0];
    const press = (key?: string) => {
      if (screen === "Shop" && key === "d" && level === 3) return undefined;
      if (screen === "Forge" && key === "c") level = (level + 1) % 4;
      screen = screen === "Town" ? { a: "Forge", b: "Shop" }[key!] ?? screen : key === "f" ? "Town" : screen;
      return screen === "Forge" ? [screen, `Level ${level}`] : [screen];
    };
    assert.ok(pressesUntilFault(press, seed) < 250);
  }
});

Deno.test("a clock, and what has changed in a pause, make no new place", () => {
  const atlas = new Atlas();
  const [before, after, later] = [1, 2, 9].map((n) => sightOf("Field", `Time 0:0${n}`, `Wind ${n}`, "Gold 5"));
  atlas.sceneOf(before).notePause(before, after);
  const [one, other, richer] = [after, later, sightOf("Field", "Time 0:09", "Wind 9", "Gold 6")]
    .map((sight) => atlas.placeOf(sight, undefined, [], options));
  assert.equal(one, other);
  assert.notEqual(one, richer);
});

Deno.test("a particle of a colour that no pause has shown makes no new place, and a lamp does", () => {
  const sightWith = (colour: number, side: number) => {
    const picture = blankPicture({ width: 320, height: 240 });
    for (let y = 0; y < side; y++) pixelsOf(picture).fill(colour, y * 320, y * 320 + side);
    return { ...sightOf(), sketch: sketchOf(picture) };
  };
  const atlas = new Atlas();
  const [bare, red, yellow, lamp] = [sightWith(0, 0), sightWith(0xff, 6), sightWith(0xffff, 6), sightWith(0xff00, 24)];
  atlas.sceneOf(bare).notePause(bare, red);
  const [one, other, lit] = [bare, yellow, lamp].map((sight) => atlas.placeOf(sight, undefined, [], options));
  assert.deepEqual([one === other, one === lit], [true, false]);
});

Deno.test("a clock whose width varies makes no new picture", () => {
  const sketch = sketchOf(blankPicture({ width: 320, height: 240 }));
  const atlas = new Atlas();
  const [wide, narrow] = [60, 20].map((width) => {
    const lines = [{ text: "Time 0:11", x: 0, y: 0, width, height: 12 }];
    return atlas.placeOf({ ...sightOf(), lines, sketch }, undefined, [], options);
  });
  assert.ok(wide === narrow);
});

Deno.test("a button with no label is a spot to click, and dust is none", () => {
  const picture = blankPicture({ width: 480, height: 360 });
  for (let y = 300; y < 330; y++) pixelsOf(picture).fill(0x4080ff, y * 480 + 420, y * 480 + 450);
  pixelsOf(picture).fill(0xffffff, 30 * 480 + 30, 30 * 480 + 32);
  assert.deepEqual(sketchOf(picture).patches, [{ x: 420, y: 300, width: 30, height: 30 }]);
});

Deno.test("an arrow at the chosen item, and a setting's value, make no new scene", () => {
  const atlas = new Atlas();
  const [first, second, changed] = [
    sightOf("> Sound: on", "Speed: slow"),
    sightOf("Sound: on", "> Speed: slow"),
    sightOf("Sound: off", "> Speed: fast"),
  ].map((sight) => atlas.placeOf(sight, undefined, [], options));
  assert.deepEqual([outcomeOf(first, second), outcomeOf(second, changed)], ["highlight", "state"]);
});

Deno.test("a lit button is a choice, and two shapes that are known apart are no news together", () => {
  const lines = [{ text: "Crates", x: 20, y: 20, width: 60, height: 12 }];
  const [LIT, KEEPER, CRATE] = [[0xff, 16, 16], [0xff00, 160, 160], [0xff0000, 240, 96]];
  const atlas = new Atlas();
  const [bare, lit, keeper, crate, both] = [[], [LIT], [KEEPER], [CRATE], [KEEPER, CRATE]].map((squares) => {
    const picture = blankPicture({ width: 320, height: 240 });
    for (const [colour, x, y] of squares) {
      for (let row = y; row < y + 16; row++) pixelsOf(picture).fill(colour, row * 320 + x, row * 320 + x + 16);
    }
    return atlas.placeOf({ ...sightOf(), lines, sketch: sketchOf(picture) }, undefined, [], options);
  });
  assert.deepEqual([lit, keeper, both].map((it) => outcomeOf(bare, it)), ["highlight", "state", "state"]);
  assert.deepEqual([keeper, crate, both].map(({ firsts }) => firsts.length > 0), [true, true, false]);
});
