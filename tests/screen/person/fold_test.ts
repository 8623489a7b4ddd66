import assert from "node:assert/strict";
import { fold, type FoldSettings, type TimedAct } from "../../../src/screen/person/fold.ts";

/** From words such as `+a@0`, `-left@80`, `10,20@0` and `wheel@5`. */
function folded(words: string, kind: FoldSettings["kind"] = "window") {
  const acts = words.split(" ").map((word): TimedAct => {
    const [what, time] = word.split("@");
    const [at, name, isDown, [x, y]] = [Number(time), what.slice(1), what[0] === "+", what.split(",").map(Number)];
    if (what === "wheel") return { notches: 1, at };
    if (y !== undefined) return { point: { x, y }, at };
    return name === "left" || name === "right" ? { button: name, isDown, at } : { key: name, isDown, at };
  });
  const { name, args: { look: _, ...args } } = fold(acts, {
    kind,
    strokeMs: { window: 60, terminal: 0, engine: 50 }[kind],
  });
  return [name.slice("screen/".length), args];
}

Deno.test("keys fold into a press, a list or a text, and into a timeline where their times matter", () => {
  assert.deepEqual(folded("+a@0 -a@40"), ["press", { keys: ["a"] }]);
  assert.deepEqual(folded("+Control@0 -Control@1500"), ["press", { keys: ["Control"], hold: 1.5 }]);
  assert.deepEqual(folded("+Control@0 +s@90 -s@140 -Control@200"), ["press", { keys: ["Control+s"] }]);
  assert.deepEqual(folded("+Tab@0 -Tab@50 +Enter@120 -Enter@180"), ["press", { keys: ["Tab", "Enter"] }]);
  assert.deepEqual(
    folded("+Shift@0 +m@50 -m@120 -Shift@130 +i@200 +a@260 -i@280 -a@330 +Enter@600 -Enter@680"),
    ["type", { text: "Mia\n" }],
  );
  assert.equal(folded("+w@0 -w@90 +a@300 -a@390 +d@600 -d@690")[0], "play");
  assert.deepEqual(folded("+Control@0 +a@900 -Control@1000 -a@1500"), ["play", {
    inputs: [{ at: 0, key: "Control", hold: 1 }, { at: 0.9, key: "a", hold: 0.6 }],
  }]);
});

Deno.test("the mouse folds into a click, a double click, a drag or a scroll, and a curve into a timeline", () => {
  assert.deepEqual(folded("5,6@0 +right@0 6,7@30 -right@90"), ["click", { x: 5, y: 6, button: "right" }]);
  assert.deepEqual(folded("5,6@0 +left@0 -left@700"), ["click", { x: 5, y: 6, hold: 0.7 }]);
  assert.deepEqual(folded("5,6@0 +left@0 -left@60 +left@150 -left@210"), ["click", { x: 5, y: 6, count: 2 }]);
  assert.deepEqual(folded("+Shift@0 1,1@20 5,6@99 +left@99 -left@160 -Shift@300"), ["click", {
    x: 5,
    y: 6,
    holding: "Shift",
  }]);
  assert.deepEqual(folded("5,6@0 +left@0 30,8@50 90,9@99 -left@160"), ["drag", { x: 5, y: 6, to: [90, 9] }]);
  assert.deepEqual(folded("5,6@0 wheel@0 wheel@40"), ["scroll", { x: 5, y: 6, by: 2 }]);
  assert.equal(folded("5,6@0 +left@0 50,90@50 90,9@99 -left@160")[0], "play");
});

Deno.test("a terminal's keys are never held, and an engine's always keep their times", () => {
  assert.deepEqual(folded("+Alt@0 +j@700 -j@700 +j@1090 -j@1090 -Alt@1200", "terminal"), ["play", {
    inputs: [{ at: 0.7, key: "Alt+j" }, { at: 1.09, key: "Alt+j" }],
  }]);
  assert.deepEqual(folded("+a@0 -a@16.67", "engine"), ["press", { keys: ["a"], hold: 0.017 }]);
  assert.equal(folded("+m@0 -m@50 +i@100 -i@150 +a@200 -a@250", "engine")[0], "play");
});
