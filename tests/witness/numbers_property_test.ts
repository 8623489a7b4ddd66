import assert from "node:assert/strict";
import * as fc from "fast-check";
import { compilePattern } from "../../src/text/pattern.ts";
import { nearPattern, numbersIn } from "../../src/witness/numbers.ts";
import { RUNS } from "../support/property.ts";

Deno.test("the pattern for a rough number takes each value within its slack, and none that is far off", async () => {
  const form = fc.record({
    words: fc.constantFrom("Fuel: ", "Way (m) ", "x="),
    digits: fc.constantFrom(1, 6),
    unit: fc.constantFrom("", "m", "%", " km"),
  });
  const sizes = fc.oneof(fc.nat(120), fc.nat(50_000));
  await fc.assert(
    fc.property(form, sizes, sizes, fc.nat(), ({ words, digits, unit }, value, slack, pick) => {
      const textOf = (number: number) => `${words}${String(number).padStart(digits, "0")}${unit}`;
      const label = { text: textOf(value), x: 0, y: 0, width: 1, height: 1, edges: [] };
      const pattern = compilePattern(nearPattern(label, numbersIn(label)[0], slack)!);
      const takes = (number: number) => pattern.test(textOf(number));
      const [least, most] = [Math.max(0, value - slack), value + slack];
      for (const near of [least, least + 9, least + pick % (most - least + 1), most]) {
        assert.ok(near > most || takes(near), `${near}`);
      }
      for (const far of [value - 2 * slack - 1, value + 2 * slack + 1]) assert.ok(far < 0 || !takes(far), `${far}`);
    }),
    RUNS,
  );
});
