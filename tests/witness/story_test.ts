import assert from "node:assert/strict";
import { type Script, type Thing, told } from "./drawn_play.ts";

const TITLE: Thing = ["Deep Mine", 10, 4];
const press = (time: number, more = {}): Script["inputs"][0] => [time, "screen/press", { keys: ["a"], ...more }];
const click = (time: number, x: number, y: number, more = {}): Script["inputs"][0] => [time, "screen/click", {
  x,
  y,
  ...more,
}];
/** How much of the time from `from` to `to` has passed. */
const share = (time: number, from: number, to: number) => Math.min(1, Math.max(0, (time - from) / (to - from)));

Deno.test("a click points at a label, else at a picture, and at a point only where neither is unique", async () => {
  const things: Thing[] = [["Start", 40, 40], ["▲", 200, 60], ["+", 80, 160], ["+", 280, 160]];
  for (const scale of [1, 2]) {
    const inputs = [[50, 48], [208, 68], [88, 168]].map(([x, y], at) => click(1000 * at + 1000, x / scale, y / scale));
    const { clicks } = await told({ screen: () => things, inputs, end: 4000, maxImage: 400 / scale });
    assert.deepEqual(clicks.map((it) => it.text ?? it.image?.mimeType ?? it.x), ["Start", "image/png", 88 / scale]);
  }
});

Deno.test("a quick second click stays where the pointer is, but in an engine moves it as the play did", async () => {
  const play: Script = {
    screen: () => [["Chest", 40, 40]],
    inputs: [1000, 1200].map((time) => click(time, 50, 48, { look: false })),
    end: 2000,
  };
  assert.deepEqual((await told(play)).clicks.map((it) => it.text ?? it.x), ["Chest", undefined]);
  assert.deepEqual((await told({ ...play, isExact: true })).clicks.map((it) => it.text), ["Chest", "Chest"]);
});

Deno.test("no check comes between the two halves of a double click in a paused game", async () => {
  const { steps } = await told({
    isRunning: false,
    screen: (time) => [["Chest", 40, 40], [time > 1200 ? "Open" : time > 1000 ? "Chosen" : "Shut", 200, 200]],
    inputs: [1000, 1200].map((time) => click(time, 50, 48, { look: false })),
    end: 1400,
  });
  assert.deepEqual(steps.map(({ call }) => call.slice("screen/".length)), ["wait", "click", "click", "wait"]);
});

Deno.test("a clock and a counter that ticks are left out, and the number that an input brought is not", async () => {
  const { texts } = await told({
    screen: (time) => [
      [`Ore ${Math.floor(time / 900)}`, 10, 4],
      ["Began 9:41", 10, 100],
      [`Picks: ${time > 1000 ? 1 : 0}`, 200, 200],
    ],
    inputs: [press(1000)],
    end: 1500,
  });
  assert.deepEqual(texts, ["Ore", "Began", "Picks: 0", "Picks: 1"]);
});

Deno.test("a number that always comes equally late is checked, and one that comes at any time is not", async () => {
  const checked = async (changes: number[]) =>
    (await told({
      screen: (time) => [TITLE, [`Score: ${changes.filter((it) => it <= time).length}`, 200, 200]],
      inputs: [1000, 4000, 7000].map((time) => press(time)),
      end: 10_000,
    })).texts.filter((text) => /\d/.test(text));
  assert.deepEqual(await checked([1800, 4800, 7850]), ["Score: 0", "Score: 1", "Score: 2", "Score: 3"]);
  assert.deepEqual(await checked([1600, 5200, 8800]), []);
});

Deno.test("a number that a held key drives is checked roughly, also on a screen that had no check yet", async () => {
  const { texts, patterns } = await told({
    screen: (time) => time <= 1000 ? [TITLE] : [[`Fuel: ${Math.round(500 - 100 * share(time, 1200, 2200))}`, 200, 200]],
    inputs: [press(1000, { look: false }), press(1200, { hold: 1 })],
    end: 3000,
  });
  assert.deepEqual(texts, ["Deep Mine", "Fuel:"]);
  const pattern = new RegExp(patterns[0].replace("(?i)", ""));
  assert.deepEqual([500, 420, 380, 300].map((fuel) => pattern.test(`Fuel: ${fuel}`)), [false, true, true, false]);
});

Deno.test("what a held key has moved is sought near its place, and an enemy that moved meanwhile is not", async () => {
  const { regions } = await told({
    screen: (time) => [
      TITLE,
      ["▲", Math.round(20 + 100 * share(time, 1000, 2000)), 200],
      // It turns round as the key is let go, and so ends on its track.
      ["+", 20 + Math.abs(Math.round(time / 10) - 200) % 360, 80],
    ],
    inputs: [press(1000, { hold: 1 })],
    end: 2500,
  });
  assert.equal(regions.length, 1);
  const [x, y, width, height] = regions[0];
  assert.ok(x > 60 && x < 110 && x + width > 146 && y < 208 && y + height > 208, `${regions[0]}`);
});

Deno.test("an engine in real time has no check of what was still moving just before the next input", async () => {
  const { regions } = await told({
    isExact: true,
    screen: (time) => [
      TITLE,
      ["▲", Math.round(20 + 100 * share(time, 1000, 1300)), 200],
      ...time > 1000 ? [["■", 300, 80] as Thing] : [],
    ],
    inputs: [press(1000), press(1320)],
    end: 1500,
  });
  assert.deepEqual(regions.map(([x]) => x > 250), [true]);
});

Deno.test("the time in which a player thought is left out at rest, and kept while the game goes on", async () => {
  const sleeps = async (isGoing: boolean, isExact = false) =>
    (await told({
      isExact,
      screen: (time) => [
        [`Turn ${time > 4000 ? "three" : time > 1000 ? "two" : "one"}`, 10, 4],
        ["■", 20 + (isGoing ? Math.round(time / 20) % 360 : 0), 120],
      ],
      inputs: [press(1000), press(4000)],
      end: 4200,
    })).sleeps;
  assert.deepEqual(await sleeps(false), []);
  assert.deepEqual(await sleeps(true), ["1s", "2.9s"]);
  assert.deepEqual(await sleeps(false, true), ["1s", "2.9s", "0.1s"]);
});

Deno.test("a batch that stays whole is checked by the screen after it, and not by its results", async () => {
  const { steps, texts } = await told({
    screen: (time) => [[time > 1000 ? "Won" : "Ready", 10, 4], ["■", 20 + Math.round(time / 20) % 360, 120]],
    inputs: [[1000, "host/batch", { steps: [] }], press(3000)],
    end: 3200,
  });
  const batch = { call: "host/batch", args: { steps: [] }, isRetold: true };
  assert.deepEqual(steps.find(({ call }) => call === "host/batch"), batch);
  assert.deepEqual(texts, ["Ready", "Won"]);
});

Deno.test("the pointer goes where a person had left it before what that brought up is checked", async () => {
  const { steps } = await told({
    screen: (time) => time > 1000 ? [TITLE, ["A sharp sword", 60, 90]] : [TITLE],
    inputs: [press(500), press(3000)],
    hovers: [[1000, 50, 80]],
    end: 4000,
  });
  const at = steps.findIndex(({ call }) => call === "screen/move");
  assert.deepEqual([steps[at - 1].call, steps[at].args.x, steps[at + 1].args.text], [
    "screen/press",
    50,
    "A sharp sword",
  ]);
});

Deno.test("hovering keeps its path and its time where something away from the pointer has changed", async () => {
  const hovers = [1000, 1010, 1100, 1200].map((time): [number, number, number] => [time, time / 10, 60]);
  const stepsWith = async (screen: Script["screen"]) =>
    (await told({ screen, inputs: [press(500), press(3000)], hovers, end: 4000 })).steps
      .filter(({ call }) => call !== "screen/wait");
  const steered = await stepsWith((time) => [TITLE, ["■", Math.round(100 + 20 * share(time, 1000, 1200)), 200]]);
  assert.deepEqual([steered[0].args.look, steered[1], steered[2].args.inputs], [
    false,
    { sleep: "0.4s", since: 0 },
    [{ at: 0.01, x: 101, y: 60 }, { at: 0.1, x: 110, y: 60 }, { at: 0.2, x: 120, y: 60 }],
  ]);
  assert.ok(!(await stepsWith(() => [TITLE])).some(({ call }) => /move|play/.test(call)));
});

Deno.test("the way to a button of a menu that moves takes no time in a replay", async () => {
  const { steps } = await told({
    screen: (time) => [["Start", 40, 40], ["■", 20 + Math.round(time / 20), 200]],
    inputs: [click(3000, 50, 48)],
    hovers: [[2000, 90, 90], [2100, 70, 70], [2200, 50, 48]],
    end: 3000,
  });
  assert.deepEqual(steps.slice(0, 3).map(({ call }) => call), ["screen/move", "screen/wait", "screen/click"]);
});

Deno.test("a score that hovering alone has run up in an engine is checked", async () => {
  const { texts } = await told({
    isExact: true,
    isRunning: false,
    screen: (time) => [[`Score: ${Math.min(4, Math.floor(time / 1000))}`, 200, 200]],
    inputs: [],
    hovers: [[1500, 20, 60], [2500, 90, 60], [3500, 40, 60]],
    end: 4500,
  });
  assert.deepEqual(texts, ["Score: 4"]);
});

Deno.test("what a person's tap has redrawn in two parts is checked in its place", async () => {
  const { regions } = await told({
    screen: (
      time,
    ) => [TITLE, ...[["▲", 100, 100], ["+", 300, 180]].filter((_, at) => time > 1000 + 50 * at) as Thing[]],
    inputs: [press(1000, { hold: 0.1 })],
    end: 3000,
  });
  assert.deepEqual(regions.map(([, , width]) => width), [5, 5]);
});

/** A view that turns from 1 s to 1.5 s. */
const wall = (time: number) =>
  Array.from({ length: 120 }, (_, at): Thing => [
    at % 7 ? "■" : "▲",
    (at * 41 + Math.round(170 * share(time, 1000, 1500))) % 380,
    20 + 22 * (at % 9),
  ]);

Deno.test("no picture is checked of a view that a held key has turned", async () => {
  const { steps } = await told({ screen: wall, inputs: [press(1000, { hold: 0.5 })], end: 4000 });
  assert.equal(steps.filter(({ args }) => args?.image).length, 0);
});

Deno.test("a text that the reader has doubts of is not checked in front of a view that has been turned", async () => {
  const menu: Thing[] = [["Frelco", 40, 0, ["", "", "", "e", "d", ""]], ["Health", 200, 0, ["", "", "", "i", "", ""]]];
  const textsAfter = async (isTurned: boolean) =>
    (await told({
      screen: (time) => [...wall(isTurned ? time : 0), ...time > 5000 ? menu : []],
      inputs: [press(1000, { hold: 0.5 }), press(5000)],
      end: 8000,
    })).texts;
  assert.deepEqual([await textsAfter(false), await textsAfter(true)], [["Frelco", "Health"], ["Health"]]);
});
