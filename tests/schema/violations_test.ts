import assert from "node:assert/strict";
import { createChecker } from "../../src/schema/checker.ts";
import type { JsonSchema } from "../../src/schema/json_schema.ts";
import { describeViolations } from "../../src/schema/violations.ts";

const said = (schema: JsonSchema, value: unknown) => describeViolations(createChecker(schema)(value), "argument");

Deno.test("a value at fault is named, with what was expected and what came", () => {
  const cases: [JsonSchema, unknown, string][] = [
    [{ type: "integer" }, 1.5, "an integer, got 1.5"],
    [{ type: "boolean" }, "true", 'true or false, got "true"'],
    [{ type: ["string", "null"] }, [], "a string or null, got []"],
    [{ enum: ["oak", "birch", "pine"] }, "Oak", 'one of "oak", "birch" or "pine", got "Oak": did you mean "oak"?'],
    [{ const: 1 }, 2, "1, got 2"],
    [{ minimum: 1 }, 0, "at least 1, got 0"],
    [{ exclusiveMaximum: 1 }, 1, "less than 1, got 1"],
    [{ multipleOf: 5 }, 7, "a multiple of 5, got 7"],
    [{ maxLength: 1 }, "ab", 'at most 1 character long, got "ab"'],
    [{ pattern: "^[a-z]+$" }, "A", 'text that matches ^[a-z]+$, got "A"'],
    [{ format: "date" }, "today", 'text in the format "date", got "today"'],
    [{ minItems: 2 }, [1], "an array of at least 2 items, got [1]"],
    [{ uniqueItems: true }, [1, 1], "an array without repeats, got [1,1]"],
    [{ anyOf: [{ type: "string" }, { type: "integer" }] }, null, "a string or an integer, got null"],
    [{ "type": "string", "x-expected": "a colour" }, 1, "a colour, got 1"],
  ];
  for (const [x, value, expected] of cases) {
    assert.equal(said({ properties: { x } }, { x: value }), `argument "x" must be ${expected}`);
  }
});

Deno.test("a nested value is named by its path, also through $ref", () => {
  const point = { properties: { x: { type: "number" } }, required: ["x"], additionalProperties: false };
  const schema = { properties: { path: { items: { $ref: "#/$defs/point" } } }, $defs: { point } };
  assert.equal(said(schema, { path: [{ x: 1 }, { x: "far" }] }), 'argument "path[1].x" must be a number, got "far"');
  assert.equal(
    said(schema, { path: [{ z: 1 }] }),
    'argument "path[0].x" is missing: give a number; unknown argument "path[0].z": use "x"',
  );
});

Deno.test("a name with the characters of a JSON pointer is named as it is", () => {
  for (const name of ["a/b", "a~1b", "100%", "a b#?", "测试", "", "0"]) {
    const expected = `argument ${JSON.stringify(name)} must be a string, got 1`;
    assert.equal(said({ properties: { [name]: { type: "string" } } }, { [name]: 1 }), expected);
  }
});

Deno.test("a declared argument of the wrong type is not also called unknown", () => {
  const schema = { properties: { x: { type: "string" } }, additionalProperties: false };
  assert.equal(said(schema, { x: 1 }), 'argument "x" must be a string, got 1');
});

Deno.test("many faults and long values make a short message", () => {
  const message = said({ properties: { x: { items: { type: "integer" } } } }, { x: Array(100).fill("y".repeat(9999)) });
  assert.match(message, /; and 95 more$/);
  assert.ok(message.length < 1000);
});

Deno.test("many names against a schema of as many are answered with the first few faults", () => {
  const names = (start: string) => Array.from({ length: 20_000 }, (_, at) => `${start}_${at}`);
  const table = (keys: string[], value: unknown) => Object.fromEntries(keys.map((key) => [key, value]));
  const keys = createChecker({ type: "object", properties: table(names("item"), {}), additionalProperties: false });
  assert.match(describeViolations(keys(table(names("itme"), 1)), "key"), /did you mean "item_0".*and 19995 more/);
  const choices = createChecker({ type: "array", items: { enum: names("item") } });
  assert.deepEqual(choices(names("item")), []);
  assert.deepEqual(choices(names("itme")).map(({ path }) => path), [[0]]);
  const unique = createChecker({ type: "array", uniqueItems: true });
  assert.deepEqual(unique(names("item")), []);
  assert.match(unique([...names("item"), "item_7"])[0].complaint, /more than 5000 items/);
  assert.match(unique([{ a: 1, b: 2 }, { b: 2, a: 1 }])[0].complaint, /without repeats/);
});
