// deno-lint-ignore-file no-explicit-any
import * as fc from "fast-check";
import assert from "node:assert/strict";

const TYPES = ["string", "integer", "number", "boolean", "array", "object", "null"];
const COMMON = ["type", "title", "description", "default", "anyOf", "enum", "pattern", "minimum", "maximum"];
const SHAPES = ["properties", "required", "additionalProperties", "items"];
const COUNTS = ["minItems", "maxItems", "minLength", "maxLength"];

/** Throws for anything that Claude, VS Code, Cursor, Gemini or Codex is known to refuse in an input schema. */
export function assertPortable(schema: any, isRoot = true) {
  assert.equal(schema?.constructor, Object);
  const { type, properties, required = [], additionalProperties, items, anyOf = [], pattern = "" } = schema;
  assert.deepEqual(Object.keys(schema).filter((it) => ![...COMMON, ...SHAPES, ...COUNTS].includes(it)), []);
  assert.ok(isRoot ? type === "object" && !schema.anyOf && !schema.enum : type === undefined || TYPES.includes(type));
  assert.equal(items !== undefined, type === "array");
  assert.equal(properties !== undefined, type === "object");
  if (schema.enum) assert.ok(type === "string" && schema.enum.every((it: any) => it !== "" && typeof it === "string"));
  for (const list of [schema.enum ?? [], required]) assert.equal(new Set(list).size, list.length);
  for (const key of COUNTS) assert.ok(Number.isInteger(schema[key] ?? 0) && (schema[key] ?? 0) >= 0);
  for (const key of ["minimum", "maximum"]) assert.equal(typeof (schema[key] ?? 0), "number");
  for (const key of ["title", "description"]) assert.equal(typeof (schema[key] ?? ""), "string");
  assert.doesNotMatch(new RegExp(pattern, "u").source, /\(\?<?[=!]|\\[1-9p]/);
  for (const name of Object.keys(properties ?? {})) assert.match(name, /^[a-zA-Z0-9_.-]{1,64}$/);
  for (const name of required) assert.ok(Object.hasOwn(properties, name));
  assert.ok(anyOf.every((it: any) => it.type !== undefined));
  const inner = [...Object.values(properties ?? {}), ...anyOf, items, additionalProperties || undefined];
  for (const each of inner) if (each !== undefined) assertPortable(each, false);
}

const name = fc.constantFrom("a", "b", "c", "max hp");
const scalar = fc.constantFrom(null, true, 0, 3, 1.5, "", "a", "3", "true", "null", "[3]", `{"a":"3"}`);
const recursion = { maxDepth: 3, depthSize: "medium" } as const;

/** Few names and values, so that they often fit a schema. */
export const { value, members } = fc.letrec<any>((tie) => ({
  value: fc.oneof(recursion, scalar, scalar, fc.array(tie("value"), { maxLength: 3 }), tie("members")),
  members: fc.dictionary(name, tie("value"), { maxKeys: 3, noNullPrototype: true }),
}));

/** Valid schemas with an object at the root, which use most of the keywords. */
export const validSchema: fc.Arbitrary<any> = fc.letrec<any>((tie) => {
  const some = (keys: Record<string, fc.Arbitrary<unknown>>) =>
    fc.tuple(fc.record(keys), fc.subarray(Object.keys(keys), { maxLength: 3 }))
      .map(([all, kept]) => Object.fromEntries(kept.map((key) => [key, all[key]])));
  const [inner, several] = [tie("schema"), fc.array(tie("schema"), { minLength: 1, maxLength: 2 })];
  const type = fc.oneof(fc.constantFrom(...TYPES), fc.subarray(TYPES, { minLength: 1 }));
  const properties = fc.dictionary(name, inner, { maxKeys: 3, noNullPrototype: true });
  const leaf = fc.oneof(
    fc.record({ type }, { noNullPrototype: true }),
    some({
      type,
      enum: fc.uniqueArray(scalar, { minLength: 1 }),
      const: scalar,
      exclusiveMinimum: fc.nat(3),
      maxItems: fc.nat(2),
      pattern: fc.constantFrom("^a", "^(?!a)"),
    }),
    fc.constantFrom(true, false, { items: { $ref: "#" } }, { properties: { a: { $ref: "#/$defs/d" } } }),
  );
  const object = fc.record({
    properties,
    required: fc.uniqueArray(name, { maxLength: 1 }),
    additionalProperties: inner,
  }, {
    requiredKeys: ["properties"],
  });
  const combined = fc.tuple(fc.constantFrom("anyOf", "oneOf", "allOf", "prefixItems"), several)
    .map(([keyword, schemas]) => ({ [keyword]: schemas }));
  const part = fc.oneof(object, combined, fc.record({ items: inner }), fc.record({ type }));
  return {
    schema: fc.oneof(recursion, leaf, leaf, fc.tuple(part, part).map(([a, b]) => ({ ...a, ...b }))),
    root: fc.tuple(object, fc.option(combined), inner)
      .map(([members, more, d]) => ({ type: "object", ...members, ...more, $defs: { d } })),
  };
}).root.map((schema: unknown) => JSON.parse(JSON.stringify(schema)));

/** Keywords with any values, as a careless adapter or another server may send them. */
export const brokenSchema: fc.Arbitrary<any> = fc.letrec<any>((tie) => ({
  schema: fc.dictionary(
    fc.constantFrom(...COMMON, ...SHAPES, ...COUNTS, "$ref", "allOf", "oneOf", "patternProperties", "const", "a b"),
    tie("part"),
    { maxKeys: 5 },
  ),
  part: fc.oneof(
    recursion,
    fc.constantFrom(...TYPES, "int", "#", "#/%", "#/properties/type", "#x", "(", -1, 1.5, null, true),
    tie("schema"),
    fc.array(tie("part"), { maxLength: 3 }),
  ),
})).schema;
