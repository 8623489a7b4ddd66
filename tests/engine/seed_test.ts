import assert from "node:assert/strict";
import { newSeed, startOf } from "../../src/engine/seed.ts";

Deno.test("new seeds give the true date, and never the same second twice", () => {
  const before = Date.now() / 1000;
  const epochs = [newSeed(), newSeed(), newSeed()].map((it) => startOf(it).epoch);
  assert.ok(epochs[0] >= before && epochs[0] <= Date.now() / 1000);
  assert.equal(new Set(epochs.map(Math.floor)).size, 3);
});

Deno.test("any seed gives a number and a date that fit 31 bits, and its neighbour gives others", () => {
  for (const given of [0, 1, 2 ** 31 - 2, 2 ** 32, 1e12, 1.8e12, 4e12, Number.MAX_SAFE_INTEGER - 1]) {
    const [{ seed, epoch }, next] = [startOf(given), startOf(given + 1)];
    assert.ok(Number.isInteger(seed) && seed >= 0 && seed < 2 ** 31 && epoch > 0 && epoch < 2 ** 31, String(given));
    assert.ok(seed !== next.seed && epoch !== next.epoch, String(given));
  }
});
