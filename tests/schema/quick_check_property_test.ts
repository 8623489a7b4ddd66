import assert from "node:assert/strict";
import { dereference, type Schema, validate } from "@cfworker/json-schema";
import * as fc from "fast-check";
import type { JsonSchema } from "../../src/schema/json_schema.ts";
import { quickCheck } from "../../src/schema/quick_check.ts";
import { RUNS } from "../support/property.ts";

const key = fc.constantFrom("a", "b", "__proto__", "constructor");
const scalar = fc.constantFrom(null, true, 0, 1, -1, 1.5, "", "a", "ab", "🎲");
const type = fc.constantFrom("string", "integer", "number", "object", "array", ["null", "boolean"]);
const { value, schema } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 2 }, scalar, fc.array(tie("value"), { maxLength: 2 }), fc.dictionary(key, tie("value"))),
  schema: fc.oneof(
    { maxDepth: 2 },
    fc.boolean(),
    fc.array(tie("keyword"), { maxLength: 3 }).map((it) => Object.assign({}, ...it as object[])),
  ),
  keyword: fc.oneof(
    fc.record({ type }),
    fc.dictionary(
      fc.constantFrom(
        "minimum",
        "maximum",
        "exclusiveMinimum",
        "minLength",
        "maxLength",
        "minItems",
        "maxItems",
        "maxProperties",
      ),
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
    fc.dictionary(fc.constantFrom("items", "additionalProperties", "propertyNames", "not"), tie("schema"), {
      maxKeys: 1,
    }),
    fc.record({ patternProperties: fc.dictionary(fc.constantFrom("^a", "o"), tie("schema")) }),
    fc.record({ if: fc.oneof(fc.record({ type }), tie("schema")), then: tie("schema"), else: tie("schema") }, {
      requiredKeys: [],
    }),
    fc.constant({ $ref: "#/$defs/shared" }),
  ),
}));
// One that referred to itself for the same value would never end.
const shared = schema.filter((it) => !JSON.stringify(it).includes("$ref"));

Deno.test("the quick check never passes a value that the validator refuses", async () => {
  let passed = 0;
  await fc.assert(
    fc.property(schema, shared, fc.array(value, { minLength: 20 }), (main, shared, values) => {
      const [document, plainValues] = JSON.parse(JSON.stringify([{ $defs: { main, shared } }, values]));
      const [plainSchema, index] = [document.$defs.main, dereference(document)];
      for (const isValid of [quickCheck(plainSchema as JsonSchema), quickCheck(plainSchema, document)]) {
        for (const each of plainValues.filter(isValid)) {
          passed++;
          assert.ok(validate(each, plainSchema as Schema, "2020-12", index).valid, JSON.stringify(each));
        }
      }
    }),
    RUNS,
  );
  assert.ok(passed > RUNS.numRuns);
});
