import assert from "node:assert/strict";
import * as fc from "fast-check";
import { UriTemplateMatcher } from "uri-template-matcher";
import { uriMatcher } from "../../src/text/uri_template.ts";
import { hostileText, RUNS } from "../support/property.ts";

const literal = fc.constantFrom("a", "-", "/", ".", "/b/", ",");
const part = fc.oneof(literal, fc.constantFrom("{N}", "{+N}", "{.N}", "{/N}", "{.N*}", "{+N,Nx}"));
const template = fc.array(part, { minLength: 1, maxLength: 5 })
  .map((parts) => `g://${parts.map((it, at) => it.replaceAll("N", `v${at}`)).join("")}`);
const path = fc.array(fc.oneof(literal, fc.constantFrom("x")), { maxLength: 7 });

Deno.test("a URI without a query gives the variables that an independent matcher finds", async () => {
  await fc.assert(
    fc.property(template, path, (template, pieces) => {
      const uri = `g://${pieces.join("")}`;
      const judge = new UriTemplateMatcher();
      judge.add(template);
      // The judge gives up on some URIs that do match, such as `..` for `{v}.`.
      const judged = judge.match(uri)?.params;
      if (judged !== undefined) assert.deepEqual(uriMatcher(template)(uri), judged);
    }),
    { ...RUNS, numRuns: RUNS.numRuns * 20 },
  );
});

Deno.test("any values come back out of the URI that they were put into", async () => {
  const value = hostileText.map((it) => it.toWellFormed().slice(0, 40).toWellFormed()).filter((it) => it !== "");
  const match = uriMatcher("g://map/{x}/{y}/tile{?layer}");
  await fc.assert(
    fc.property(value, value, value, (x, y, layer) => {
      const [a, b, c] = [x, y, layer].map(encodeURIComponent);
      assert.deepEqual(match(`g://map/${a}/${b}/tile?layer=${c}`), { x, y, layer });
    }),
    RUNS,
  );
});

Deno.test("a query or a fragment is never part of a variable of the path", async () => {
  await fc.assert(
    fc.property(template, path, fc.constantFrom("?", "#"), path, (template, before, mark, after) => {
      assert.equal(uriMatcher(template)(`g://${before.join("")}${mark}${after.join("")}`), undefined);
    }),
    RUNS,
  );
  assert.deepEqual(uriMatcher("g://a/{x}{#part}")("g://a/1#top"), { x: "1", part: "top" });
  assert.deepEqual(uriMatcher("g://a?kind={kind}{&page}")("g://a?kind=x&page=2"), { kind: "x", page: "2" });
  assert.deepEqual(uriMatcher("g://a/{x}{;y}")("g://a/1;y=2"), { x: "1", y: "2" });
});

Deno.test("a URI that a backtracking matcher would never finish is simply no match", () => {
  const match = uriMatcher("g://map/{a}-{b}-{c}-{d}-{e}-{f}-{g}-{h}/tile");
  assert.equal(match(`g://map/${"a-".repeat(1000)}`), undefined);
  assert.equal(match(`g://map/${"a-".repeat(1000)}/tile`)?.g, "a");
});
