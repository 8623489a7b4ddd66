import * as fc from "fast-check";
import assert from "node:assert/strict";
import { portableInput, portableOutput } from "../../src/mcp/portable_schema.ts";
import { createChecker } from "../../src/schema/checker.ts";
import { RUNS } from "../support/property.ts";
import { assertPortable, brokenSchema, members, validSchema } from "./schemas.ts";

Deno.test("any schema, valid or not, is listed as one that no client refuses, and is itself left as it was", async () => {
  await fc.assert(
    fc.property(fc.oneof(validSchema, brokenSchema), (schema) => {
      const before = JSON.stringify(schema);
      assertPortable(portableInput(schema));
      createChecker(portableOutput(schema) ?? {});
      assert.equal(JSON.stringify(schema), before);
    }),
    RUNS,
  );
});

Deno.test("a listed output schema allows every result that the original allows", async () => {
  let fitting = 0;
  await fc.assert(
    fc.property(validSchema, fc.array(members, { minLength: 10 }), (schema, results) => {
      const [original, listed] = [createChecker(schema), createChecker(portableOutput(schema)!)];
      for (const result of results.filter((it) => original(it).length === 0)) {
        fitting++;
        assert.deepEqual(listed(result), []);
      }
    }),
    RUNS,
  );
  assert.ok(fitting > RUNS.numRuns, `only ${fitting} results fitted`);
});
