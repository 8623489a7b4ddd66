import assert from "node:assert/strict";
import { parse } from "smol-toml";
import { argumentsFor } from "../../src/explore/arguments.ts";
import { Chance } from "../../src/explore/chance.ts";
import { assignment } from "../../src/scenario/toml_text.ts";
import { createChecker } from "../../src/schema/checker.ts";
import { paramsSchema } from "../../src/schema/json_schema.ts";

const SCHEMA = paramsSchema({
  count: { type: "integer", minimum: 0, maximum: 99 },
  speed: { type: "number", exclusiveMinimum: 0, maximum: 2, optional: true },
  kind: { enum: ["rat", "bat", null] },
  name: { type: "string", maxLength: 8 },
  code: { type: "string", pattern: "^[A-C]{2}\\d$", optional: true },
  path: { type: "array", items: { type: "integer" }, optional: true },
});

Deno.test("a tool gets each edge of its schema, nothing that the schema refuses, and nothing that TOML cannot hold", () => {
  const all = argumentsFor(SCHEMA, new Chance(1));
  const edges = { count: [0, 1, 98, 99], speed: [0.001, 2], kind: ["rat", "bat"], name: ["", "aaaaaaaa"], path: [[]] };
  for (const [name, values] of Object.entries(edges)) {
    const given = all.map((args) => JSON.stringify(args[name]));
    for (const value of values) assert.ok(given.includes(JSON.stringify(value)), `${name} is never ${value}`);
  }
  for (const args of all) {
    assert.deepEqual(createChecker(SCHEMA)(args), []);
    assert.equal(JSON.stringify(parse(assignment("args", args)).args), JSON.stringify(args));
  }
});

Deno.test("a seed repeats the arguments", () => {
  const [one, same, other] = [7, 7, 8].map((seed) => argumentsFor(SCHEMA, new Chance(seed)));
  assert.deepEqual(one, same);
  assert.notDeepEqual(one, other);
});

Deno.test("a tool with no parameters is called with none", () => {
  for (const schema of [{ type: "object" }, paramsSchema()]) {
    assert.deepEqual(argumentsFor(schema, new Chance(1)), [{}]);
  }
});
