import assert from "node:assert/strict";
import { commandsIn } from "../cli/client_runs.ts";
import { Folder } from "../support/folder.ts";

Deno.test("check and config warn of a tool whose name passes 64 characters behind the client's prefix", async () => {
  const tool = (length: number) => `[tools."a/${"b".repeat(length - 2)}"]\ndescription = "B."\nshell = ["true"]\n`;
  const room = 64 - "mcp__crypt__".length;
  using folder = new Folder({ "gabp.toml": `app.name = "Crypt"\n${tool(room)}${tool(room + 1)}` });
  const { run } = commandsIn(folder);
  const checked = await run("check");
  assert.equal(checked.code, 0);
  assert.match(checked.stderr, /^gabp\.toml:5: Warning: .*"mcp__crypt__a_b+", which is 65 characters.*--name"\n$/);
  const warnings = async (...args: string[]) => (await run("config", ...args)).stderr.split("Warning: ").length - 1;
  assert.equal(await warnings("cursor"), 1);
  assert.equal(await warnings("claude", "--name", "crypts"), 2);
  assert.equal(await warnings("claude", "--name", "c"), 0);
  assert.equal(await warnings("gabs"), 0);
});
