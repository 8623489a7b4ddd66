import assert from "node:assert/strict";
import { join } from "node:path";
import manifestSchema from "../../schemas/manifest.schema.json" with { type: "json" };
import { checkManifest } from "../../src/manifest/check.ts";
import { withFreePorts } from "../../src/manifest/free_ports.ts";
import { MANIFEST_SCHEMA } from "../../src/manifest/schema.ts";
import { parseToml } from "../../src/manifest/toml_source.ts";
import { ROOT } from "../support/paths.ts";

const read = (...names: string[]) =>
  names.map((it) => Deno.readTextFileSync(join(ROOT, "docs", `${it}.md`))).join("\n");
const pages = read("manifest", "actions", "consoles", "rcon", "screens", "live-page", "profiles");
const morePages = read("connect", "game", "life-cycle", "engines", "access", "mcp", "builtin-tools", "windows");

Deno.test("every manifest in the manual is valid", async () => {
  const examples = [...(pages + morePages).matchAll(/```toml\n([^]*?)```/g)].map(([, text]) => text)
    .filter((text) => !text.startsWith("[[steps]]"));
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

Deno.test("each key of the game, its console, its screen, its engine and an action is on that one's page", () => {
  const { properties: { game, screen, engine }, $defs: { action } } = manifestSchema;
  const homes = [
    [game, read("game")],
    [game.properties.console, read("game", "consoles")],
    [screen, read("screens")],
    [engine, read("engines")],
    [action, read("actions")],
  ] as const;
  for (const [{ properties }, page] of homes) {
    for (const key of Object.keys(properties)) assert.match(page, new RegExp(`[\`.]${key}[\`.\\]]`), key);
  }
});

Deno.test("the schema for editors is the one that checks a manifest", () => {
  assert.deepEqual(manifestSchema, JSON.parse(JSON.stringify(MANIFEST_SCHEMA)), "run: deno task schema");
});
