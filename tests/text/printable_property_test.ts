import assert from "node:assert/strict";
import * as fc from "fast-check";
import { printable, printableJson, printableLine } from "../../src/text/printable.ts";
import { assertNoControls, HOSTILE } from "../support/control_codes.ts";
import { hostileText, RUNS } from "../support/property.ts";

const text = fc.array(fc.oneof(hostileText, fc.constantFrom(HOSTILE, ...HOSTILE))).map((parts) => parts.join(""));

Deno.test("no text keeps a control code, and JSON keeps its value", async () => {
  await fc.assert(
    fc.property(text, (each) => {
      const json = printableJson({ [each]: each }, 2);
      assertNoControls(printable(each) + printableLine(each) + json);
      assert.doesNotMatch(printableLine(each), /\n/);
      assert.deepEqual(JSON.parse(json), { [each]: each });
    }),
    RUNS,
  );
});
