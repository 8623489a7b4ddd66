import assert from "node:assert/strict";
import * as fc from "fast-check";
import { parse as parseJsonc } from "jsonc-parser";
import { parse, stringify } from "smol-toml";
import { withAdditions } from "../../../src/scenario/loosen/additions.ts";
import { edited } from "../../../src/scenario/loosen/edit.ts";
import { jsonLayout, tomlLayout } from "../../../src/scenario/loosen/members.ts";
import { missingKeys, removablePath, without } from "../../../src/scenario/loosen/removals.ts";
import { assignment, inlineValue } from "../../../src/scenario/toml_text.ts";
import type { Path } from "../../../src/schema/violations.ts";
import { RUNS } from "../../support/property.ts";

const key = fc.constantFrom("a", "b", "c", "a.b", "two words", "#", "]", "0");
const { table } = fc.letrec<{ table: Record<string, unknown>; value: unknown }>((tie) => ({
  table: fc.dictionary(key, tie("value"), { maxKeys: 4, noNullPrototype: true }),
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.nat(9), fc.constantFrom("x", "a, b }", "one\ntwo", "x".repeat(60))),
    tie("table"),
    fc.array(tie("value"), { maxLength: 3 }),
  ),
}));

const pathsIn = (value: unknown): Path[] =>
  typeof value !== "object" ? [] : Object.entries(value!).flatMap(([name, part]) => {
    const step = Array.isArray(value) ? Number(name) : name;
    return [[step], ...pathsIn(part).map((rest) => [step, ...rest])];
  });

/** The ways in which people write a step. */
const STYLES: [json: boolean, write: (expect: unknown) => string][] = [
  [false, (expect) => `[[steps]]\ncall = "a/b"\nexpect = ${inlineValue(expect)}\n`],
  [false, (expect) => `steps = [{ call = "a/b", expect = ${inlineValue(expect)} }]\n`],
  [false, (expect) => `steps = [{\n expect = ${inlineValue(expect)},\n call = "a/b",\n}]\n`],
  [
    false,
    (expect) => `[[steps]]\n${assignment("expect", expect).replace(/'''\none\ntwo'''/g, '"one\\ntwo"')}call = "a/b"`,
  ],
  [false, (expect) => stringify({ steps: [{ call: "a/b", expect }] })],
  [true, (expect) => JSON.stringify({ steps: [{ expect, call: "a/b" }] })],
  [true, (expect) => JSON.stringify({ steps: [{ call: "a/b", expect }] }, null, 2)],
  [
    true,
    (expect) => JSON.stringify({ steps: [{ call: "a/b", expect }] }, null, 2).replace(/(?<=[^,{[])\n(?=.)/g, ",\n"),
  ],
];

Deno.test("taking keys out of a file leaves the rest of its data and all its comments, however it is written", async () => {
  const cases = [
    table,
    fc.array(fc.nat(), { minLength: 1, maxLength: 5 }),
    fc.constantFrom(...STYLES),
    fc.boolean(),
  ] as const;
  await fc.assert(
    fc.property(...cases, (expect, picks, [isJson, write], isCrlf) => {
      const paths = [[], ...pathsIn(expect)];
      const left = picks.map((pick) => removablePath(expect, paths[pick % paths.length])).reduce(without, expect);
      const remark = (at: number) => `${isJson ? "//" : "#"} remark ${at}.`;
      const lines = write(expect).split("\n");
      const text = lines.map((line, at) => `${line} ${remark(at)}`).join(isCrlf ? "\r\n" : "\n");
      const remove = missingKeys(expect, left, ["steps", 0, "expect"]);
      const result = edited(text, (isJson ? jsonLayout : tomlLayout)(text), { remove, replace: [] });

      const errors: never[] = [];
      const data = isJson ? parseJsonc(result, errors, { allowTrailingComma: true }) : parse(result);
      assert.deepEqual(errors, []);
      assert.deepEqual(
        JSON.parse(JSON.stringify(data)),
        JSON.parse(JSON.stringify({ steps: [{ call: "a/b", expect: left }] })),
      );
      assert.deepEqual(result.match(/remark \d+/g), text.match(/remark \d+/g));
      if (isCrlf) assert.doesNotMatch(result, /(?<!\r)\n/);
    }),
    RUNS,
  );
});

Deno.test("a step gains keys and a step before it, and the file keeps its comments, however it is written", async () => {
  await fc.assert(
    fc.property(table, table, fc.constantFrom(...STYLES), fc.boolean(), (expect, check, [isJson, write], isCrlf) => {
      const text = write(expect).split("\n").map((line, at) => `${line} ${isJson ? "//" : "#"} remark ${at} {`)
        .join(isCrlf ? "\r\n" : "\n");
      const [keys, before] = [{ check, within: "10s" }, [{ sleep: "3s" }]];
      const result = withAdditions(text, (isJson ? jsonLayout : tomlLayout)(text), [{ keys, before }], isJson);

      const errors: never[] = [];
      const data = isJson ? parseJsonc(result, errors, { allowTrailingComma: true }) : parse(result);
      assert.deepEqual(errors, []);
      assert.deepEqual(JSON.parse(JSON.stringify(data)), { steps: [...before, { call: "a/b", expect, ...keys }] });
      assert.deepEqual(result.match(/remark \d+/g), text.match(/remark \d+/g));
      if (isCrlf) assert.doesNotMatch(result, /(?<!\r)\n/);
    }),
    RUNS,
  );
});
