import * as fc from "fast-check";
import assert from "node:assert/strict";
import { argumentsOf, fieldsOf } from "../../src/web/forms.ts";
import type { Field, FieldValues } from "../../src/web/messages.ts";
import { brokenSchema, validSchema } from "../mcp/schemas.ts";
import { hostileText, RUNS } from "../support/property.ts";

const filled = (fields: Field[], text: string): FieldValues =>
  Object.fromEntries(fields.map((it) => [it.name, it.fields ? filled(it.fields, text) : it.choices ? 0 : text]));

Deno.test("any schema, valid or not, makes a form that takes any text, and is itself left as it was", async () => {
  await fc.assert(
    fc.property(fc.oneof(validSchema, brokenSchema), hostileText, (schema, text) => {
      const before = JSON.stringify(schema);
      const values = filled(fieldsOf(schema, (it) => it), text);
      assert.deepEqual(Object.keys(argumentsOf(values, schema)), Object.keys(values));
      assert.equal(JSON.stringify(schema), before);
    }),
    RUNS,
  );
});

Deno.test("any text reaches a tool as it is, and any list of texts can be written", async () => {
  const schema = { properties: { text: { type: "string" }, list: { type: "array", items: { type: "string" } } } };
  await fc.assert(
    fc.property(hostileText, fc.array(hostileText), (text, list) => {
      assert.deepEqual(argumentsOf({ text, list: JSON.stringify(list) }, schema), { text, list });
    }),
    RUNS,
  );
});
