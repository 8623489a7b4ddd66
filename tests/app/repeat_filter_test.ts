import assert from "node:assert/strict";
import { RepeatFilter } from "../../src/app/repeat_filter.ts";
import { FakeClock } from "../support/clock.ts";

function filterOf() {
  const shown: string[] = [];
  const filter = new RepeatFilter((text) => shown.push(text));
  const add = (times: number, ...lines: string[]) => {
    for (let turn = 0; turn < times; turn++) lines.forEach((line) => filter.add(line));
  };
  return { shown, filter, add };
}

Deno.test("a flood of one line is counted, before the next line and while it lasts", () => {
  using clock = new FakeClock();
  const { shown, add } = filterOf();
  add(1011, "oops");
  clock.advance(1000);
  add(500, "oops");
  add(1, "done");
  const counts = [999, 499].flatMap((times) => ["oops", `gabp-host: "oops" was repeated ${times} more times`]);
  assert.deepEqual(shown, [...Array(11).fill("oops"), ...counts, "done"]);
});

Deno.test("an error of several lines is folded too, and counted at the end", () => {
  using _clock = new FakeClock();
  const { shown, filter, add } = filterOf();
  add(106, "ERROR: null", "  at: main");
  filter.close();
  assert.deepEqual(
    shown.slice(12),
    ["ERROR: null", "  at: main"].flatMap((it) => [it, `gabp-host: "${it}" was repeated 99 more times`]),
  );
});

Deno.test("repeats that come slowly, or among new lines, are all shown", () => {
  using clock = new FakeClock();
  const { shown, add } = filterOf();
  for (let turn = 0; turn < 50; turn++) (add(1, "saved"), clock.advance(400));
  for (let turn = 0; turn < 50; turn++) add(1, "", "-----", `turn ${turn}`);
  assert.equal(shown.length, 200);
});
