// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { join } from "node:path";
import * as fc from "fast-check";
import { KeptOpen } from "../../src/actions/kept_open.ts";
import { checkManifest } from "../../src/manifest/check.ts";
import { parseJson } from "../../src/manifest/json_source.ts";
import { manifestOffer } from "../../src/manifest/offer.ts";
import { ManifestError } from "../../src/manifest/problem.ts";
import { parseToml } from "../../src/manifest/toml_source.ts";
import { manifestWarnings } from "../../src/manifest/warnings.ts";
import { DEFAULT_LIMITS } from "../../src/service/limits.ts";
import { ROOT } from "../support/paths.ts";
import { hostileText, RUNS } from "../support/property.ts";

const toml = Deno.readTextFileSync(join(ROOT, "tests/fixtures/manifests/every_table.toml"));
const sample = parseToml(toml, "gabp.toml").data;

/** Every table and list inside a value, the value included. */
function containers(value: any): any[] {
  return typeof value === "object" && value !== null ? [value, ...Object.values(value).flatMap(containers)] : [];
}

Deno.test("a manifest with values out of place is refused with reasons, or can be served", async () => {
  const keys = containers(sample).flatMap(Object.keys);
  const values = containers(sample).flatMap(Object.values);
  const key = fc.constantFrom(...keys, "__proto__", "constructor", "messages", "input_schema", "default", "properties");
  const value = fc.oneof(fc.constantFrom(...values), fc.jsonValue({ maxDepth: 1 }), hostileText);
  const changes = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(), key), value), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(changes, async (changes) => {
      const edited = structuredClone(sample);
      for (const [where, key, value] of changes) {
        const places = containers(edited);
        const table = places[where % places.length];
        const name = typeof key === "string" ? key : Object.keys(table)[key % Object.keys(table).length] ?? "x";
        const copy = structuredClone(value);
        Object.defineProperty(table, name, { value: copy, enumerable: true, writable: true, configurable: true });
      }
      const data = JSON.parse(JSON.stringify(edited));
      const problems = checkManifest(data);
      for (const { message } of problems) assert.doesNotMatch(message, /undefined|cannot be checked|\[object/);
      if (problems.length > 0) return;
      const manifest = { ...data, folder: ROOT };
      manifestWarnings(manifest);
      const offer = await manifestOffer({ manifest, limits: DEFAULT_LIMITS, ...new KeptOpen().prepare() } as any);
      assert.equal(offer.tools!.length, Object.keys(data.tools ?? {}).length);
    }),
    RUNS,
  );
});

for (const [parse, text] of [[parseToml, toml], [parseJson, JSON.stringify(sample, null, 2)]] as const) {
  Deno.test(`${parse.name} reads a damaged file, or names one of its lines`, async () => {
    await fc.assert(
      fc.property(fc.nat(text.length), fc.nat(30), hostileText, (at, length, typed) => {
        const damaged = text.slice(0, at) + typed + text.slice(at + length);
        try {
          parse(damaged, "gabp");
        } catch (error) {
          if (!(error instanceof ManifestError)) throw error;
          for (const { line } of error.problems) assert.ok(line! >= 1 && line! <= damaged.split(/[\r\n]/).length);
        }
      }),
      RUNS,
    );
  });
}
