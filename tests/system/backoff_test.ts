import assert from "node:assert/strict";
import { Backoff } from "../../src/system/backoff.ts";

Deno.test("waits double up to the longest, stay there, and start over after a reset", () => {
  const backoff = new Backoff(100, 500);
  const waits = Array.from({ length: 2000 }, () => backoff.next());
  assert.deepEqual([...waits.slice(0, 4), waits.at(-1)], [100, 200, 400, 500, 500]);
  backoff.reset();
  assert.deepEqual([backoff.attempts, backoff.upcoming], [0, 100]);
});
