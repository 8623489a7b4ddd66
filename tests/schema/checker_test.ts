import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { parse } from "smol-toml";
import { MANIFEST_SCHEMA } from "../../src/manifest/schema.ts";
import { createChecker, ownChecker } from "../../src/schema/checker.ts";
import type { JsonSchema } from "../../src/schema/json_schema.ts";
import { quickCheck } from "../../src/schema/quick_check.ts";
import { ROOT } from "../support/paths.ts";
import adapterLines from "../../schemas/adapter_lines.schema.json" with { type: "json" };
import requests from "../../schemas/requests.schema.json" with { type: "json" };

Deno.test("the schemas that are not vetted at the start can be applied", () => {
  for (const schema of [MANIFEST_SCHEMA, adapterLines, requests]) createChecker(schema as JsonSchema);
});

Deno.test("an own schema that refers to itself is followed to any depth, and names a fault there", () => {
  const node = { type: "object", properties: { n: { type: "integer" }, next: { $ref: "#/$defs/node" } } };
  const check = ownChecker({ $defs: { node } }, "node");
  assert.deepEqual(check({ next: { next: { n: 1 } } }), []);
  assert.deepEqual(check({ next: { next: { n: "1" } } }).map(({ path }) => path), [["next", "next", "n"]]);
});

Deno.test("no example's manifest needs the full validator", () => {
  const isPlainlyValid = quickCheck(MANIFEST_SCHEMA, MANIFEST_SCHEMA);
  const folder = join(ROOT, "examples");
  const names = readdirSync(folder, { recursive: true }).map(String).filter((it) => it.endsWith("gabp.toml"));
  assert.notDeepEqual(names, []);
  assert.deepEqual(names.filter((it) => !isPlainlyValid(parse(Deno.readTextFileSync(join(folder, it))))), []);
});
