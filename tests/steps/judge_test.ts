import assert from "node:assert/strict";
import { judgeOf } from "../../src/steps/judge.ts";
import { agentPatterns, authorPatterns } from "../../src/steps/patterns.ts";
import { Filler } from "../../src/steps/placeholders.ts";
import type { Step } from "../../src/steps/step.ts";
import { exactInteger } from "../../src/text/json.ts";

const EARLIER = new Map([["before", { hp: 7, name: "a.c", rule: { not: {} } }]]);

function complaint(step: Step, result: unknown, compile = authorPatterns) {
  return judgeOf(step, new Filler({ results: EARLIER }, 1000), { compile })(result)?.message;
}

Deno.test("expect allows an object more keys, and nothing else", () => {
  const result = { name: "Ada", at: { x: 1, y: 2 }, bag: [{ id: 1, n: 2 }], none: null };
  const id = (last: number) => exactInteger(`7656119800000000${last}`);
  const cases: [unknown, unknown, string?][] = [
    [{ at: { x: 1 }, bag: [{ id: 1 }], none: "{{null}}" }, result],
    [{ name: "Server" }, result, `expected "name" to be "Server", got "Ada"`],
    [{ at: { x: "1" } }, result, `expected "at.x" to be "1", got 1`],
    [{ nmae: "Ada" }, result, `expected "nmae" to be "Ada", but the result has no "nmae" (did you mean "name"?)`],
    [{ owner: "{{null}}" }, result, `expected "owner" to be null, but the result has no "owner"`],
    [{ constructor: {} }, {}, `expected "constructor" to be {}, but the result has no "constructor"`],
    [{ bag: [] }, result, `expected "bag" to have 0 items, got 1: [{"id":1,"n":2}]`],
    [{ bag: {} }, { bag: [] }, `expected "bag" to be {}, got []`],
    [{ none: {} }, result, `expected "none" to be {}, got null`],
    [false, 0, "expected the result to be false, got 0"],
    [null, {}, "expected the result to be null, got {}"],
    ["{{76561198000000001}}", id(1)],
    ["{{76561198000000001}}", id(2), "expected the result to be 76561198000000001, got 76561198000000002"],
    [
      [1, 2, 3, 4, 5],
      [0, 0, 0, 0, 0],
      [1, 2, 3].map((n) => `expected "${n - 1}" to be ${n}, got 0; `).join("") + "and 2 more",
    ],
  ];
  for (const [expect, actual, message] of cases) assert.equal(complaint({ expect }, actual), message);
});

Deno.test("no keyword of a check passes on a value of another type, or on one that is missing", async () => {
  const cases: [schema: object, passes: unknown, ...fails: unknown[]][] = [
    [{}, null],
    [{ minimum: 1 }, 1, 0, "5", null, [5]],
    [{ type: "integer", maximum: 5 }, 5, 4.5, "1"],
    [{ type: ["number", "null"], minimum: 1 }, null, 0, "1"],
    [{ pattern: "(?i)^a" }, "Ada", "b\na", 5, ["a"]],
    [{ maxLength: 3 }, "abc", 12, {}],
    [{ maxItems: 1 }, [], "a", {}],
    [{ required: ["a"] }, { a: 1 }, {}, "a", []],
    [{ properties: { hp: { minimum: 1 } } }, { hp: 1 }, {}, { hp: "1" }, 5],
    [{ items: { pattern: "a" } }, ["a"], [1], "a"],
    [{ prefixItems: [{ const: 1 }] }, [1, 2], [], {}],
    [{ contains: { properties: { id: { const: 1 } } } }, [{}, { id: 1 }], [{}], [5], []],
    [{ contains: { const: 1 }, minContains: 2 }, [1, 1], [1, 2]],
    [{ anyOf: [{ minimum: 5 }, { pattern: "^x" }] }, "x", true, "y", 1],
    [{ allOf: [{ minimum: 5 }] }, 5, "5"],
    [{ not: { pattern: "x" } }, "a", "x", 5],
    [{ not: { properties: { a: { const: 1 } } } }, { a: 2 }, { a: 1 }, {}],
    [{ if: { const: 1 }, else: { minimum: 5 } }, 1, 2, "x"],
    [{ exclusiveMaximum: "{{before.hp}}" }, 6, 7],
    [{ pattern: "^{{before.name}}$" }, "a.c", "abc"],
  ];
  for (const compile of [authorPatterns, await agentPatterns()]) {
    for (const [schema, passes, ...fails] of cases) {
      const step = { check: { "list.0": schema } };
      assert.equal(complaint(step, { list: [passes] }, compile), undefined);
      for (const it of fails) assert.ok(complaint(step, { list: [it] }, compile), JSON.stringify([schema, it]));
      assert.equal(complaint(step, { list: [] }, compile), `the result has no "list.0" to check`);
    }
  }
});

Deno.test("a failed check says what was asked for as it was written", () => {
  const cases: [Step["check"], unknown, string][] = [
    [{ a: { minimum: 1 } }, { a: "5" }, `"a" must be a number, got "5"`],
    [{ a: { pattern: "^1950" } }, { a: "1951" }, `"a" must be text that matches ^1950, got "1951"`],
    [{ a: { not: { pattern: "x" } } }, { a: "x" }, `"a" must be a value that fits {"not":{"pattern":"x"}}, got "x"`],
    [{ a: { b: { type: { const: "x" } } } }, { a: { b: { type: "y" } } }, `"a.b.type" must be "x", got "y"`],
    [{ ".": { maximum: 1 } }, 2, "the result must be at most 1, got 2"],
    [{ a: { properties: { b: {} } } }, { a: {} }, `the result has no "a.b" to check`],
  ];
  for (const [check, result, message] of cases) assert.equal(complaint({ check }, result), message);
});

Deno.test("a result that is put into a check is a value of the right type, and never more of the schema", () => {
  assert.throws(() => complaint({ check: { a: { minimum: "{{before.name}}" } } }, {}), /"minimum" must be a number/);
  assert.throws(() => complaint({ check: { a: { not: "{{before.rule}}" } } }, {}), /"not" must be a JSON Schema/);
  assert.throws(() => complaint({ expect: "{{before.hpp}}" }, {}), /"before" has no "hpp" \(did you mean "hp"\?\)/);
});
