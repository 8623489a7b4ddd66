import assert from "node:assert/strict";
import { assertNoControls, HOSTILE } from "../cli/client_runs.ts";
import { runHost, startHost } from "../support/host_process.ts";
import { openttdFolder } from "../support/openttd.ts";
import { GAME } from "./agent.ts";

Deno.test("the skill file describes a manifest's tools without launching its game", async () => {
  using folder = openttdFolder();
  folder.write("gabp.toml", folder.read("gabp.toml")!.replace(/^command = .*/m, `command = ["touch", "launched"]`));
  const { code, stdout } = await runHost({ folder, args: ["skill"] });
  assert.deepEqual([code, folder.read("launched")], [0, undefined]);
  assert.match(stdout, /^---\nname: openttd\ndescription: "See and drive OpenTTD.*"\n---\n\n# OpenTTD\n/);
  assert.match(
    stdout,
    /### `save_write` \(save\/write\)\n\nSave the game.\n\n- `slot` \(string, required, pattern .*\): Name/,
  );
  for (const name of ["chat/message", "gabp://game/config", "gabp://state/calendar"]) {
    assert.ok(stdout.includes(`- \`${name}\``), name);
  }
});

Deno.test("the skill file has the tools that a game announces, and for a role only its own", async () => {
  const token = "v".repeat(32);
  const manifest = { app: { name: `Grüße: "2"` }, game: GAME, roles: { viewer: { token, allow: ["test/add"] } } };
  const { stdout } = await runHost({ manifest, args: ["skill"] });
  assert.match(stdout, /^---\nname: gru-e-2\ndescription: "See and drive Grüße: \\"2\\"[^]*`test_fail`/);
  await using host = await startHost({ manifest });
  const limited = await runHost({ folder: host.folder, args: ["skill"], env: { GABP_TOKEN: token } });
  assert.deepEqual(limited.stdout.match(/\b(test|host)_\w+/g), ["test_add"]);
});

Deno.test("the skill file shows the control characters in a game's descriptions as text", async () => {
  const params = { who: { type: "string", description: HOSTILE } };
  const manifest = { app: { name: HOSTILE }, tools: { "a/b": { description: HOSTILE, params, shell: ["true"] } } };
  const { stdout } = await runHost({ manifest, args: ["skill"] });
  assert.match(stdout, /`who` \(string, required\): a\\u0007/);
  assertNoControls(stdout);
});
