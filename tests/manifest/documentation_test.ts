import assert from "node:assert/strict";
import { join } from "node:path";
import manifestSchema from "../../schemas/manifest.schema.json" with { type: "json" };
import { checkManifest } from "../../src/manifest/check.ts";
import { withFreePorts } from "../../src/manifest/free_ports.ts";
import { MANIFEST_SCHEMA } from "../../src/manifest/schema.ts";
import { parseToml } from "../../src/manifest/toml_source.ts";
import { ROOT } from "../support/paths.ts";

const pages = ["manifest.md", "actions.md", "consoles.md", "rcon.md", "screens.md", "live-page.md", "profiles.md"].map((
  name,
) => Deno.readTextFileSync(join(ROOT, "docs", name))).join("\n");

Deno.test("every manifest in the manual is valid", async () => {
  const examples = [...pages.matchAll(/```toml\n([^]*?)```/g)].map(([, text]) => text);
  assert.ok(examples.length > 0);
  for (const text of examples) {
    assert.deepEqual(checkManifest(await withFreePorts(parseToml(text, "example").data, new Map()), true), [], text);
  }
});

Deno.test("the manual names every table, and every key that has no page of its own", () => {
  const { properties: tables, $defs: { tool, resource, action } } = manifestSchema;
  for (const name of Object.keys(tables)) assert.ok(name === "$schema" || pages.includes(`\`[${name}`), name);
  const entries = [tables.events, tables.state, tables.prompts].map((it) => it.additionalProperties);
  for (const { properties } of [tables.app, tables.rcon, tool, resource, action.properties.http, ...entries]) {
    for (const key of Object.keys(properties)) assert.ok(pages.includes(`\`${key}\``), key);
  }
});

Deno.test("the schema for editors is the one that checks a manifest", () => {
  assert.deepEqual(manifestSchema, JSON.parse(JSON.stringify(MANIFEST_SCHEMA)), "run: deno task schema");
});
