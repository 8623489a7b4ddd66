// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { SlipReader } from "../../src/mcp/argument_slips.ts";
import { Tools } from "../../src/mcp/tools.ts";
import { Call } from "../../src/service/call.ts";
import { DEFAULT_LIMITS } from "../../src/service/limits.ts";

const read = (schema: any, it: unknown) => new SlipReader({ properties: { it: schema } }).read({ it }, 8).it;
const [integer, string] = [{ type: "integer" }, { type: "string" }];

Deno.test("a slip with one meaning is read as meant", () => {
  const shape = (kind: string, size: unknown) => ({ properties: { kind: { const: kind }, size } });
  const cases: [any, unknown, unknown][] = [
    [integer, " 3.0 ", 3],
    [{ type: "boolean" }, "False", false],
    [{ enum: [1, 2] }, "2", 2],
    [{ enum: ["1", "2"] }, 2, "2"],
    [{ type: ["integer", "null"] }, "null", null],
    [{ anyOf: [{ enum: ["auto"] }, integer] }, "3", 3],
    [{ prefixItems: [string, integer] }, ["1", "1"], ["1", 1]],
    [{ patternProperties: { "^n": integer } }, { n1: "1", s: "1" }, { n1: 1, s: "1" }],
    [{ oneOf: [shape("box", integer), shape("word", string)] }, { kind: "box", size: "3" }, { kind: "box", size: 3 }],
    [{ properties: { n: integer, in: { $ref: "#/properties/it" } } }, { in: { in: { n: "1" } } }, {
      in: { in: { n: 1 } },
    }],
    [{ properties: { n: integer } }, { n: null }, {}],
  ];
  for (const [schema, sent, meant] of cases) assert.deepEqual(read(schema, sent), meant, JSON.stringify(schema));
});

Deno.test("what is valid, unclear or nonsense stays as it was sent", () => {
  const cases: [any, unknown[]][] = [
    [integer, ["many", "", "3.5", "0x10", "007", "1,000", "true", "null", `"3"`, true]],
    [{ type: "number" }, ["1e999", "NaN"]],
    [{ type: "boolean" }, ["yes", "1", 1]],
    [{ type: "array" }, ["1, 2", "1", 1, "[1", "[".repeat(9) + "]".repeat(9)]],
    [string, ["3", 3, ["a"]]],
    [{ type: ["string", "integer"] }, ["3"]],
    [{}, ["3", null]],
    [{ properties: { n: integer }, required: ["n"] }, [{ n: null }]],
  ];
  for (const [schema, values] of cases) for (const sent of values) assert.deepEqual(read(schema, sent), sent);
});

Deno.test("the steps of a batch are forgiven as their tools would be", async () => {
  const list = () => [
    { name: "host/batch", inputSchema: { properties: { steps: { type: "array" } } }, outputSchema: {} },
    { name: "a/b", inputSchema: { properties: { n: integer } }, outputSchema: {} },
  ];
  const echoing = { onChange() {}, attention: {}, tools: { list, call: (_name: string, args: unknown) => args } };
  const steps = (n: unknown) => [{ call: "a/b", args: { n } }, { call: "a/b", args: { n: "{{a.n}}" } }, { sleep: "1" }];
  const result = await new Tools(echoing as any, DEFAULT_LIMITS, () => {})
    .call("host_batch", { steps: JSON.stringify(steps("3")) }, new Call());
  assert.deepEqual(result.structuredContent, { steps: steps(3) });

  const repeat = (call: string, n: unknown) => [{ repeat: [{ call, args: { n } }], until: { call } }];
  const repeated = await new Tools(echoing as any, DEFAULT_LIMITS, () => {})
    .call("host_batch", { steps: repeat("a_b", "3") }, new Call());
  assert.deepEqual(repeated.structuredContent, { steps: repeat("a/b", 3) });
});
