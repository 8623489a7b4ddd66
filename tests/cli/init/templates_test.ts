import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { EXAMPLE_FILES } from "../../../src/cli/init/example_files.ts";
import { starterManifest } from "../../../src/cli/init/starter_manifest.ts";
import { TEMPLATES } from "../../../src/cli/init/templates.ts";
import { loadManifest } from "../../../src/manifest/load.ts";
import { Folder } from "../../support/folder.ts";
import { ROOT } from "../../support/paths.ts";
import { filesIn } from "./template_files.ts";

Deno.test("the starting manifest is valid for Windows, with any folder name, and with its comments switched on", async () => {
  using folder = new Folder();
  const text = starterManifest(`Zoë's "game" \\`, "windows").replace(/^# (?=\[|[\w.]+ = )/gm, "");
  const { manifest } = await loadManifest(folder.write("gabp.toml", text));
  assert.deepEqual([manifest.app?.name, Object.keys(manifest.tools!)], [`Zoë's "game" \\`, [
    "hello/greet",
    "chat/say",
  ]]);
});

Deno.test("every folder in examples/ is a template, with all its files", () => {
  const examples = join(ROOT, "examples");
  const names = readdirSync(examples, { withFileTypes: true }).filter((it) => it.isDirectory()).map((it) => it.name);
  assert.deepEqual(Object.keys(TEMPLATES).sort(), names.sort());
  for (const name of names) assert.deepEqual(EXAMPLE_FILES[name], filesIn(join(examples, name)), name);
});
