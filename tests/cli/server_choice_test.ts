import assert from "node:assert/strict";
import { Folder } from "../support/folder.ts";
import { runHost, startHost } from "../support/host_process.ts";
import { commandsIn } from "./client_runs.ts";

Deno.test("with no host running, the message says what to type", async () => {
  using folder = new Folder();
  const { fails } = commandsIn(folder);
  await fails(1, /^No host is running[^]*\n {2}gabp-host init\n/, "tools");
  folder.write("gabp.toml", "[app]");
  await fails(
    1,
    / {2}gabp-host serve\n[^]* {2}gabp-host call a\/b 'text=x y' --json --manifest gabp\.toml\n/,
    "call",
    "a/b",
    "text=x y",
    "--json",
  );
  await fails(1, / {2}gabp-host serve\nFor another GABP server/, "watch");
});

Deno.test("a client command finds the host that is meant", async (t) => {
  using home = new Folder();
  const env = { HOME: home.path };
  const status = (folder: Folder, args: string[] = [], more = {}) =>
    runHost({ folder, args: ["status", ...args], env: { ...env, ...more } });
  await using first = await startHost({ manifest: { app: { name: "First" } }, env });

  await t.step("the only one, with a warning in a folder that has another manifest", async () => {
    assert.match((await status(home)).stdout, /^First/);
    using elsewhere = new Folder({ "gabp.toml": "[app]" });
    const { stdout, stderr } = await status(elsewhere);
    assert.match(stdout, /^First/);
    assert.match(stderr, /No host serves this folder's manifest/);
  });

  await using second = await startHost({ manifest: { app: { name: "Second" } }, env });

  await t.step("of several, the one for this folder's manifest", async () => {
    assert.match((await status(second.folder)).stdout, /^Second/);
  });

  await t.step("with no way to choose, it lists flags that work", async () => {
    const { code, stderr } = await status(home);
    assert.equal(code, 2);
    const files = [...stderr.matchAll(/--bridge-file (\S+)/g)].map(([, file]) => file);
    const outcomes = await Promise.all(files.map((file) => status(home, ["--bridge-file", file])));
    assert.deepEqual(outcomes.map(({ stdout }) => stdout.split("\n")[0]), ["First", "Second"]);
  });

  await t.step("a port goes before the folder, and needs the right GABP_TOKEN", async () => {
    const port = ["--port", String(first.port)];
    assert.match((await status(second.folder, port, { GABP_TOKEN: first.bridge.token })).stdout, /^First/);
    assert.match((await status(home, port, { GABP_TOKEN: "wrong" })).stderr, /refused the token in GABP_TOKEN/);
  });
});
