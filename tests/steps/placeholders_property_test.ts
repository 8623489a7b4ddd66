import assert from "node:assert/strict";
import * as fc from "fast-check";
import { differences } from "../../src/steps/expect.ts";
import { escapeBraces, Filler } from "../../src/steps/placeholders.ts";
import { hostileText, RUNS } from "../support/property.ts";

const braced = fc.array(fc.oneof(hostileText, fc.constantFrom("{", "{{", "}}", '"', '{{"{{"}}', "{{null}}", "{{a}}")))
  .map((parts) => parts.join(""));
const fillerOf = (a: unknown) => new Filler({ results: new Map([["a", a]]) }, Infinity);

Deno.test("any text means itself once its braces are escaped", async () => {
  await fc.assert(fc.property(braced, (text) => assert.equal(fillerOf(1).value(escapeBraces(text)), text)), RUNS);
});

Deno.test("a result is put in as it is, whatever placeholders it holds", async () => {
  await fc.assert(
    fc.property(braced, fc.jsonValue(), (text, value) => {
      assert.deepEqual(fillerOf({ text, value }).value(["<{{a.text}}>", "{{a.value}}"]), [`<${text}>`, value]);
    }),
    RUNS,
  );
});

Deno.test("two values that each meet the other as an expectation are equal", async () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(null, 0, "0", false, ""),
      fc.array(tie("value"), { maxLength: 1 }),
      fc.dictionary(fc.constantFrom("0", "length", "__proto__"), tie("value"), { maxKeys: 1 }),
    ),
  }));
  await fc.assert(
    fc.property(value, value, (one, other) => {
      assert.deepEqual(differences(one, one), []);
      const meet = differences(one, other).length + differences(other, one).length === 0;
      assert.equal(meet, JSON.stringify(one) === JSON.stringify(other));
    }),
    RUNS,
  );
});
