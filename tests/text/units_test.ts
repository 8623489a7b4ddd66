import assert from "node:assert/strict";
import manifestSchema from "../../schemas/manifest.schema.json" with { type: "json" };
import { DEFAULT_LIMITS, limitsOf } from "../../src/service/limits.ts";
import { bytes, milliseconds } from "../../src/text/units.ts";

Deno.test("a duration is text with a unit, or seconds", () => {
  const read = ["500ms", "30s", "1.5 m", "1h", 0.25].map((it) => milliseconds(it));
  assert.deepEqual(read, [500, 30_000, 90_000, 3_600_000, 250]);
});

Deno.test("a duration too long for a timer becomes the longest that one takes", () => {
  assert.equal(milliseconds("1000h"), 2 ** 31 - 1);
});

Deno.test("a size is text with a unit, or bytes", () => {
  assert.deepEqual(["64KiB", "2 MiB", 100].map(bytes), [65_536, 2_097_152, 100]);
});

Deno.test("limits are read in their own units, over the defaults", () => {
  const limits = limitsOf({ limits: { timeout: 2, task_expiry: "1m", reply_size: "1KiB", processes: 2 } });
  assert.deepEqual(limits, { ...DEFAULT_LIMITS, timeout: 2000, task_expiry: 60_000, reply_size: 1024, processes: 2 });
});

Deno.test("every limit can be set in a manifest", () => {
  assert.deepEqual(Object.keys(manifestSchema.properties.limits.properties).sort(), Object.keys(DEFAULT_LIMITS).sort());
});
