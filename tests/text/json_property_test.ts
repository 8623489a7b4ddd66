import assert from "node:assert/strict";
import * as fc from "fast-check";
import { nestsDeeperThan, plainMembersOf, textNestsDeeperThan } from "../../src/text/json.ts";
import { hostileText, RUNS } from "../support/property.ts";

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 6 },
    fc.oneof(hostileText, fc.constantFrom("[[[", '\\"]', "\\", 1, null)),
    fc.array(tie("value"), { maxLength: 3 }),
    fc.dictionary(fc.constantFrom("a", "{", '"'), tie("value")),
  ),
}));

Deno.test("the depth of a JSON text is that of its value", async () => {
  await fc.assert(
    fc.property(value, fc.nat(6), (value, limit) => {
      assert.equal(textNestsDeeperThan(JSON.stringify(value), limit), nestsDeeperThan(value, limit));
    }),
    RUNS,
  );
});

Deno.test("an object's plain members are found on both sides of what is nested", async () => {
  await fc.assert(
    fc.property(hostileText, value, (id, nested) => {
      const text = JSON.stringify({ before: id, nested: [nested], id });
      assert.deepEqual(plainMembersOf(text), { before: id, nested: null, id });
    }),
    RUNS,
  );
  assert.deepEqual(plainMembersOf(`{"id":"7","params":${"[".repeat(500)}`), { id: "7", params: null });
  assert.deepEqual(plainMembersOf("[".repeat(500)), {});
});
