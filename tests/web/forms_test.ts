// What is typed into a form, and what a tool gets of it.
import assert from "node:assert/strict";
import type { JsonSchema } from "../../src/schema/json_schema.ts";
import { argumentsOf, fieldsOf, joined } from "../../src/web/forms.ts";

const hide = <T>(value: T): T => JSON.parse(JSON.stringify(value).replaceAll("hunter2", "[hidden]"));
const listOf = (type: string | string[]) => ({ type: "array", items: { type } });
const typed = (schema: JsonSchema, value: string | number) =>
  argumentsOf({ a: value }, { properties: { a: schema } }).a;
const fieldOf = (schema: JsonSchema) => fieldsOf({ properties: { a: schema } }, hide)[0];

Deno.test("a text stays as it is, and is null only where that is allowed", () => {
  for (const text of ["", " a ", "a\n\nb\n", "007", "null", "[]", "true", '"a"']) {
    assert.equal(typed({ type: "string" }, text), text);
  }
  assert.equal(typed({ type: ["string", "null"] }, "null"), null);
  assert.equal(typed({ anyOf: [{ type: "string" }, { type: "null" }] }, "null"), null);
  assert.equal(typed({ type: ["integer", "null"] }, "null"), null);
  assert.equal(JSON.stringify(typed({ type: "integer" }, "76561198000000001")), "76561198000000001");
});

Deno.test("a list is its lines, or the JSON that it is", () => {
  const texts: [string, unknown][] = [
    ["", []],
    ["[]", []],
    [" [ ] ", []],
    ["[AFK]", ["[AFK]"]],
    ["[AFK] Ada\nBo [x]", ["[AFK] Ada", "Bo [x]"]],
    ["[1]", ["[1]"]],
    ["null", ["null"]],
    ['["a", "b\\n"]', ["a", "b\n"]],
    ["a\n\n b\n", ["a", "", " b"]],
  ];
  for (const [text, list] of texts) assert.deepEqual(typed(listOf("string"), text), list, text);
  assert.deepEqual(typed(listOf("integer"), "1\n\n2\n"), [1, 2]);
  assert.deepEqual(typed(listOf("integer"), "[1, 2]"), [1, 2]);
  assert.deepEqual(typed(listOf(["string", "null"]), "a\nnull"), ["a", null]);
  assert.equal(typed({ ...listOf("string"), type: ["array", "null"] }, "null"), null);
});

Deno.test("a choice is sent by its place, so neither a hidden secret nor a look-alike changes it", () => {
  const schema = { enum: ["hunter2", "1", 1, "", null] };
  assert.deepEqual(fieldOf(schema).choices, ['"[hidden]"', '"1"', "1", '""', "null"]);
  assert.deepEqual(schema.enum.map((_, at) => typed(schema, at)), schema.enum);
  assert.deepEqual(fieldOf({ type: ["boolean", "null"] }).choices, ["true", "false", "null"]);
});

Deno.test("the branches of a schema give their fields, and a value gets the type of the branch that fits", () => {
  const form = (kind: string, id: string) => ({
    properties: { kind: { const: kind }, id: { type: id }, [`${kind}Only`]: { type: "integer" } },
    required: ["kind", "id", `${kind}Only`],
  });
  for (const keyword of ["oneOf", "anyOf"]) {
    const root = {
      type: "object",
      properties: { note: { type: "string" } },
      [keyword]: [form("town", "string"), { $ref: "#/$defs/unit" }],
      $defs: { unit: form("unit", "integer") },
    };
    const fields = fieldsOf(root, hide);
    assert.deepEqual(fields.map(({ name }) => name).sort(), ["id", "kind", "note", "townOnly", "unitOnly"]);
    assert.deepEqual(fields.filter((it) => it.isRequired).map(({ name }) => name), ["kind", "id"]);
    assert.deepEqual(fields.find(({ name }) => name === "kind")!.choices, ["town", "unit"]);
    assert.deepEqual(argumentsOf({ kind: 0, id: "7", townOnly: "1" }, root), { kind: "town", id: "7", townOnly: 1 });
    assert.deepEqual(argumentsOf({ kind: 1, id: "7", unitOnly: "1" }, root), { kind: "unit", id: 7, unitOnly: 1 });
  }
  const parts = { allOf: [{ properties: { a: { type: "string" } } }, { properties: { b: { type: "integer" } } }] };
  assert.deepEqual(argumentsOf({ a: "1", b: "1" }, parts), { a: "1", b: 1 });
});

Deno.test("an optional object behind a reference is a group", () => {
  const root = {
    properties: { at: { anyOf: [{ $ref: "#/$defs/point" }, { type: "null" }] } },
    $defs: { point: { type: "object", properties: { name: { type: "string" } } } },
  };
  assert.equal(fieldsOf(root, hide)[0].kind, "group");
  assert.deepEqual(argumentsOf({ at: { name: "1" } }, root), { at: { name: "1" } });
});

Deno.test("JSON adds to the fields, and neither overwrites the other", () => {
  assert.deepEqual(joined({ a: 1, at: { x: 1 } }, { b: 2, at: { y: 2 } }), { a: 1, b: 2, at: { x: 1, y: 2 } });
  assert.throws(() => joined({ at: { x: 1 } }, { at: { x: 2 } }), /"at\.x" is in its field and in the JSON/);
});
