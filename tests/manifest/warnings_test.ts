import assert from "node:assert/strict";
import { loadManifest } from "../../src/manifest/load.ts";
import { manifestWarnings } from "../../src/manifest/warnings.ts";
import { Folder } from "../support/folder.ts";

async function warningsFor(text: string, files = {}) {
  using folder = new Folder({ "gabp.toml": text, ...files });
  const { manifest } = await loadManifest(folder.file("gabp.toml"));
  return manifestWarnings(manifest).map(({ message }) => message.replaceAll(folder.path, "FOLDER"));
}

Deno.test("a missing program, script, folder or file is a warning, once", async () => {
  const text = `
    game = { command = ["sh", "start.sh"], logs = ["server.log"] }
    events."a/b" = { match = "x", file = "server.log" }
    state.a.get = { shell = ["no-such-program"], cwd = "work" }
    state.b.get.shell = ["here"]
    state.c.get.file = "here"
    resources."gabp://saves/{name}".file = "saves/{{name}}"
  `;
  assert.deepEqual(await warningsFor(text, { here: "" }), [
    'game.command[1] names "start.sh", which does not exist yet',
    'game.logs[0] names "server.log", which does not exist yet',
    'state.a.get.shell will fail, because the program "no-such-program" was not found: install it, or give its full path',
    'state.a.get.cwd names "work", which does not exist yet',
    'state.b.get.shell will fail, because the program "here" is not on the PATH: write "./here" for the one in FOLDER',
  ]);
});

Deno.test("a variable is a warning where it is not set, and where it is not filled in", async () => {
  const text = `
    app.name = "{{env.PATH}}"
    tools."a/b" = { description = "Needs {{env.GABP_TEST_UNSET}}.", shell = ["echo", "{{env.PATH}}", "{{env.GABP_TEST_UNSET}}"] }
  `;
  assert.deepEqual(await warningsFor(text), [
    'tools."a/b".shell[2] uses the environment variable GABP_TEST_UNSET, which is not set: set it',
    "app.name does not take variables, so {{env.PATH}} stays as it is written",
  ]);
});

Deno.test("a missing description, an unused parameter and groups without names are warnings", async () => {
  const text = String.raw`
    tools."a/slips" = { params.slot = "string", shell = ["echo", "{slot}"], match = '(\d+)' }
    tools."a/script" = { description = "Fine.", params.slot = "string", shell = "env", match = '(a|b)(?<c>.)' }
    tools."a/game" = { params.slot = "string", game = true }
  `;
  assert.deepEqual(await warningsFor(text), [
    'tools."a/slips" has no description: an agent chooses tools by theirs',
    'tools."a/slips" never uses its parameter slot: write {{slot}} where the value belongs',
    'tools."a/slips".match has only groups without a name, which are not returned: write (?<name>…)',
  ]);
});
