import assert from "node:assert/strict";
import * as fc from "fast-check";
import { minimatch } from "minimatch";
import { globMatcher } from "../../src/text/glob.ts";
import { hostileText, RUNS } from "../support/property.ts";

const joined = (...pieces: string[]) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 6 }).map((it) => it.join(""));

Deno.test("a name pattern matches what minimatch does, with wildcards that run across slashes", async () => {
  const pattern = joined("a", "b", "/", "*", "?", "{a,b/}", "[a-b]", "[!a]", "\\*", "(", "+");
  await fc.assert(
    fc.property(pattern, joined("a", "b", "/", "*", "(", "+"), (pattern, name) => {
      const [judged, by] = [name, pattern].map((it) => it.replaceAll("/", "~"));
      assert.equal(globMatcher(pattern)(name), minimatch(judged, by, { dot: true, noext: true }));
    }),
    { ...RUNS, numRuns: RUNS.numRuns * 10 },
  );
});

Deno.test("any text is a pattern", async () => {
  await fc.assert(
    fc.property(hostileText, hostileText, (pattern, name) => typeof globMatcher(pattern)(name) === "boolean"),
    RUNS,
  );
});

Deno.test("a pattern that a backtracking matcher would never finish is simply no match", () => {
  assert.equal(globMatcher(`${"*a".repeat(40)}*b`)("a".repeat(2000)), false);
});
