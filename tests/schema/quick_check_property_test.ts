import assert from "node:assert/strict";
import { type Schema, validate } from "@cfworker/json-schema";
import * as fc from "fast-check";
import type { JsonSchema } from "../../src/schema/json_schema.ts";
import { quickCheck } from "../../src/schema/quick_check.ts";
import { RUNS } from "../support/property.ts";

const key = fc.constantFrom("a", "b", "__proto__", "constructor");
const scalar = fc.constantFrom(null, true, 0, 1, -1, 1.5, "", "a", "ab", "🎲");
const { value, schema } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 2 }, scalar, fc.array(tie("value"), { maxLength: 2 }), fc.dictionary(key, tie("value"))),
  schema: fc.oneof(
    { maxDepth: 2 },
    fc.boolean(),
    fc.array(tie("keyword"), { maxLength: 3 }).map((it) => Object.assign({}, ...it as object[])),
  ),
  keyword: fc.oneof(
    fc.record({ type: fc.constantFrom("string", "integer", "number", "object", "array", ["null", "boolean"]) }),
    fc.dictionary(
      fc.constantFrom("minimum", "maximum", "exclusiveMinimum", "minLength", "maxLength", "maxItems"),
      fc.nat(2),
      { maxKeys: 1 },
    ),
    fc.record({
      type: fc.constant("object"),
      properties: fc.dictionary(key, tie("schema")),
      required: fc.array(key, { maxLength: 2 }),
    }),
    fc.record({ const: scalar }),
    fc.record({ enum: fc.array(scalar) }),
    fc.record({ pattern: fc.constantFrom("^a", "^.$") }),
    fc.record({ required: fc.array(key, { maxLength: 2 }) }),
    fc.record({ properties: fc.dictionary(key, tie("schema")) }),
    fc.dictionary(fc.constantFrom("items", "additionalProperties", "not"), tie("schema"), { maxKeys: 1 }),
  ),
}));

Deno.test("the quick check never passes a value that the validator refuses", async () => {
  let passed = 0;
  await fc.assert(
    fc.property(schema, fc.array(value, { minLength: 20 }), (schema, values) => {
      const [plainSchema, plainValues] = JSON.parse(JSON.stringify([schema, values]));
      for (const each of plainValues.filter(quickCheck(plainSchema as JsonSchema))) {
        passed++;
        assert.ok(validate(each, plainSchema as Schema, "2020-12").valid, JSON.stringify(each));
      }
    }),
    RUNS,
  );
  assert.ok(passed > RUNS.numRuns);
});
