import assert from "node:assert/strict";
import { defaultsFiller } from "../../src/schema/defaults.ts";

const fill = defaultsFiller({
  properties: { count: { default: 3 }, at: { properties: { y: { default: 0 } } } },
})!;

Deno.test("defaults fill what is absent, inside the objects that were given too", () => {
  assert.deepEqual(fill({}), { count: 3 });
  assert.deepEqual(fill({ at: { x: 1 } }), { count: 3, at: { x: 1, y: 0 } });
});

Deno.test("a given value is kept, even null, and the given object is not changed", () => {
  const given = { count: null, at: {} };
  assert.deepEqual(fill(given), { count: null, at: { y: 0 } });
  assert.deepEqual(given, { count: null, at: {} });
});
