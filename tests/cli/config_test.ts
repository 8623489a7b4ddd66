import assert from "node:assert/strict";
import { isAbsolute } from "node:path";
import { Folder } from "../support/folder.ts";
import { startHost } from "../support/host_process.ts";
import { commandsIn } from "./client_runs.ts";

const MANIFEST = `
app.name = "LÖVE Coins"
tools."a/b".shell = ["echo", "{{env.COIN_KEY}}"]`;

Deno.test("config gabs prints an entry that starts the host from any folder", async () => {
  using folder = new Folder({ "my game/gabp.toml": MANIFEST });
  const { stdout, stderr } = await commandsIn(folder).run("config", "gabs", "--manifest", "my game/gabp.toml");
  const { target, args, ...rest } = JSON.parse(stdout).games["love-coins"];
  assert.deepEqual(rest, {
    id: "love-coins",
    name: "LÖVE Coins",
    launchMode: "DirectPath",
    workingDir: folder.file("my game"),
  });
  assert.match(stderr, /\.gabs\/config\.json[^]*needs COIN_KEY/);
  assert.ok(isAbsolute(target));
  await using host = await startHost({ program: [target, ...args] });
  assert.deepEqual(await (await host.connect()).toolNames(), ["a/b"]);
});

Deno.test("config prints each MCP client's own format", async () => {
  using folder = new Folder({ "gabp.toml": MANIFEST });
  const { run, fails } = commandsIn(folder);
  for (
    const [client, key, type, file] of [
      ["claude", "mcpServers", undefined, ".mcp.json"],
      ["vscode", "servers", "stdio", ".vscode/mcp.json"],
      ["cursor", "mcpServers", "stdio", ".cursor/mcp.json"],
    ] as const
  ) {
    const { stdout, stderr } = await run("config", client, "--name", "coins");
    const entry = JSON.parse(stdout)[key].coins;
    assert.deepEqual([entry.type, isAbsolute(entry.command)], [type, true]);
    assert.deepEqual(entry.args.slice(-3), ["mcp", "--manifest", folder.file("gabp.toml")]);
    assert.ok(stderr.includes(file), stderr);
  }
  await fails(2, /did you mean "claude"/, "config", "cloude");
});
