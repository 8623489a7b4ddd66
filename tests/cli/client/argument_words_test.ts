import assert from "node:assert/strict";
import { parseArgumentWords, typedArguments } from "../../../src/cli/client/argument_words.ts";
import { UsageError } from "../../../src/cli/command.ts";
import type { JsonSchema } from "../../../src/schema/json_schema.ts";

function typed(schema: unknown, ...texts: string[]) {
  const root = {
    properties: { x: schema as JsonSchema },
    $defs: { id: { type: "integer" }, loop: { $ref: "#/$defs/loop" } },
  };
  return typedArguments(parseArgumentWords(texts.map((text) => `x=${text}`)).pairs, root).x;
}

Deno.test("a value gets the type that its schema declares", () => {
  const strings = { type: "array", items: { type: "string" } };
  for (
    const [schema, text, value] of [
      [{ type: "string" }, "007", "007"],
      [{ type: "string" }, `{"a":1}`, `{"a":1}`],
      [{ type: "string" }, "a=b\nc", "a=b\nc"],
      [{ type: "string" }, "", ""],
      [{ type: "integer" }, "-3", -3],
      [{ type: "integer" }, "1.5", "1.5"],
      [{ type: "number" }, "1.5", 1.5],
      [{ type: "boolean" }, "off", false],
      [{ type: ["integer", "null"] }, "null", null],
      [{ type: "object" }, `{"a": "1"}`, { a: "1" }],
      [strings, `["1", "2"]`, ["1", "2"]],
      [strings, "7", ["7"]],
      [strings, "[broken", "[broken"],
      [{ enum: ["1", "2"] }, "1", "1"],
      [{ enum: [1, "auto"] }, "1", 1],
      [{ enum: ["a", null] }, "null", null],
      [{ $ref: "#/$defs/id" }, "4", 4],
      [{ anyOf: [{ type: "string" }, { type: "null" }] }, "4", "4"],
      [{ anyOf: [strings, { type: "null" }] }, "4", ["4"]],
    ]
  ) assert.deepEqual(typed(schema, text as string), value, `${text} as ${JSON.stringify(schema)}`);
});

Deno.test("a value without a usable schema is JSON if it reads as JSON, and text otherwise", () => {
  for (const schema of [{}, true, null, { $ref: "#/$defs/loop" }, { $ref: "#/nowhere/at/all" }]) {
    assert.deepEqual(["3", "007", "true", "[1]", "tree", "1e999"].map((text) => typed(schema, text)), [
      3,
      "007",
      true,
      [1],
      "tree",
      "1e999",
    ]);
  }
});

Deno.test("a 64-bit integer keeps its digits", () => {
  assert.equal(JSON.stringify(typed({ type: "integer" }, "76561198000000001")), "76561198000000001");
});

Deno.test("a repeated key makes an array, and is an error for any other type", () => {
  assert.deepEqual(typed({ type: "array", items: { type: "integer" } }, "1", "2"), [1, 2]);
  assert.throws(() => typed({ type: "integer" }, "1", "2"), /"x" is given 2 times/);
});

Deno.test("__proto__ is an ordinary key", () => {
  assert.equal(JSON.stringify(typedArguments(parseArgumentWords(["__proto__=1"]).pairs, {})), `{"__proto__":1}`);
});

Deno.test("words that are no arguments are usage errors that name the fix", () => {
  for (
    const [words, message] of [
      [["tree"], /neither key=value nor a JSON object/],
      [["text=two", "words"], /in quotes/],
      [["{kind:tree}"], /shell has removed its double quotes/],
      [["[1]"], /must be a JSON object/],
      [["{}", "-"], /JSON twice/],
    ] as const
  ) assert.throws(() => parseArgumentWords([...words]), (it) => it instanceof UsageError && message.test(it.message));
});
