// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { SlipReader } from "../../src/mcp/argument_slips.ts";
import { portableInput, portableOutput } from "../../src/mcp/portable_schema.ts";
import { assertPortable } from "./schemas.ts";

const [integer, string] = [{ type: "integer" }, { type: "string" }];
const listed = (it: any, root = {}): any => portableInput({ properties: { it }, ...root }).properties!.it;

Deno.test("a plain schema is listed as it is", () => {
  const slot = { type: "string", pattern: "^(?:a|b)\\w+$", maxLength: 8, description: "A slot.", default: "ab" };
  const properties = { slot, side: { type: "string", enum: ["a"] }, n: { type: "integer", minimum: 1 } };
  const schema = { type: "object", properties, required: ["n"], additionalProperties: false };
  assert.deepEqual([portableInput(schema), portableOutput(schema)], [schema, schema]);
});

Deno.test("what some client refuses is rewritten, or moves into the description", () => {
  const cases = [
    [{ type: "array", items: { type: "array" } }, { type: "array", items: { type: "array", items: {} } }],
    [{ type: ["array", "null"] }, { anyOf: [{ type: "array", items: {} }, { type: "null" }] }],
    [{ type: "object" }, { type: "object", properties: {} }],
    [{ enum: ["a", "a"] }, { type: "string", enum: ["a"] }],
    [{ const: "a" }, { type: "string", enum: ["a"] }],
    [{ enum: [1, 2], description: "Team." }, { type: "integer", description: "Team. One of 1, 2." }],
    [{ type: "float", required: true, minimum: "1" }, {
      type: "number",
      description: `It must also fit {"minimum":"1"}.`,
    }],
    [{ ...string, pattern: "^(?!-)" }, { ...string, description: `It must also fit {"pattern":"^(?!-)"}.` }],
    [{ ...string, format: "uri" }, { ...string, description: `It must also fit {"format":"uri"}.` }],
    [{ oneOf: [string, { anyOf: [integer, string] }] }, { anyOf: [string, integer] }],
    [{ allOf: [integer, { minimum: 1 }] }, { ...integer, minimum: 1 }],
    [{ $ref: "#/nowhere", description: "Any." }, { description: "Any." }],
  ];
  for (const [given, expected] of cases) assert.deepEqual(listed(given), expected);
  assert.deepEqual(listed({ type: "array", items: [integer, string] }).items, { anyOf: [integer, string] });
});

Deno.test("references are written out, up to where they come round", () => {
  const node = { type: "object", properties: { id: { $ref: "#id" }, next: { $ref: "#/$defs/a~1b" } } };
  const { properties } = listed({ $ref: "#/$defs/a~1b" }, {
    $defs: { "a/b": node, id: { $anchor: "id", ...integer } },
  });
  assert.deepEqual([properties.id, properties.next.type, properties.next.properties], [integer, "object", {}]);
});

Deno.test("references that multiply are cut at a depth, and the first level stays whole", () => {
  const level = (at: number) => ({
    properties: Object.fromEntries([..."abcd"].map((it) => [it, { $ref: `#/$defs/${at + 1}` }])),
  });
  const $defs = { ...Array.from({ length: 40 }, (_, at) => level(at)) };
  const schema = portableInput({ $defs, properties: { tree: { $ref: "#/$defs/0" }, last: integer } });
  assert.ok(JSON.stringify(schema).length < 100_000);
  assert.deepEqual(schema.properties!.last, integer);
});

Deno.test("an output schema with a reference to nowhere is left out", () => {
  assert.equal(portableOutput({ type: "object", properties: { at: { items: { $ref: "#/$defs/Spot" } } } }), undefined);
});

Deno.test("properties whose names Claude refuses are listed under others, which lead back", () => {
  const names = ["max hp", "max_hp", "$top", "größe", "名前", "年齢", "x".repeat(65), ""];
  const schema = { properties: Object.fromEntries(names.map((name) => [name, integer])), required: names };
  const shown = portableInput(schema);
  assertPortable(shown);
  const args = Object.fromEntries(shown.required!.map((name, at) => [name, at]));
  assert.deepEqual(Object.entries(new SlipReader(schema).read(args, 8)), names.map((name, at) => [name, at]));
});
