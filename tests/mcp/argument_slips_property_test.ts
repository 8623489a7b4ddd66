// deno-lint-ignore-file no-explicit-any
import * as fc from "fast-check";
import assert from "node:assert/strict";
import { SlipReader } from "../../src/mcp/argument_slips.ts";
import { createChecker } from "../../src/schema/checker.ts";
import { RUNS } from "../support/property.ts";
import { brokenSchema, members, validSchema } from "./schemas.ts";

Deno.test("arguments that fit their schema are never changed", async () => {
  let fitting = 0;
  await fc.assert(
    fc.property(validSchema, fc.array(members, { minLength: 10 }), (schema, all) => {
      for (const args of all.filter((it) => createChecker(schema)(it).length === 0)) {
        fitting++;
        assert.deepEqual(new SlipReader(schema).read(args, 128), args);
      }
    }),
    RUNS,
  );
  assert.ok(fitting > RUNS.numRuns, `only ${fitting} arguments fitted`);
});

Deno.test("no schema makes the reader fail, or touch the arguments that it was given", async () => {
  await fc.assert(
    fc.property(fc.oneof(validSchema, brokenSchema), members, (schema, args) => {
      const before = JSON.stringify(args);
      assert.equal(new SlipReader(schema).read(args, 128).constructor, Object);
      assert.equal(JSON.stringify(args), before);
    }),
    RUNS,
  );
});

/** A schema, a value that fits it, and the same value with any of its parts put in quotes. */
const { sample } = fc.letrec<any>((tie) => {
  const plain = (type: string, values: fc.Arbitrary<unknown>) =>
    values.map((meant) => ({ schema: { type }, meant, sent: meant }));
  const part = fc.oneof(
    { maxDepth: 4 },
    plain("integer", fc.integer()),
    plain("number", fc.integer().map((it) => it / 8)),
    plain("boolean", fc.boolean()),
    plain("string", fc.json({ maxDepth: 1 })),
    tie("sample").map(({ schema, meant, sent }: any) => ({
      schema: { type: "array", items: schema },
      meant: [meant, meant],
      sent: [sent, meant],
    })),
    fc.tuple(tie("sample"), tie("sample")).map(([a, b]: any) => ({
      schema: { type: "object", properties: { a: a.schema }, additionalProperties: { allOf: [b.schema] } },
      meant: { a: a.meant, b: b.meant },
      sent: { a: a.sent, b: b.sent },
    })),
  );
  return {
    sample: fc.tuple(part, fc.boolean()).map(([it, isQuoted]) =>
      isQuoted && it.schema.type !== "string" ? { ...it, sent: JSON.stringify(it.sent) } : it
    ),
  };
});

Deno.test("quotes around any part, at any depth, are read away", async () => {
  await fc.assert(
    fc.property(sample, ({ schema, meant, sent }) => {
      assert.deepEqual(new SlipReader({ properties: { it: schema } }).read({ it: sent }, 128), { it: meant });
    }),
    RUNS,
  );
});
