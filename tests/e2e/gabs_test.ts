import assert from "node:assert/strict";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { Folder } from "../support/folder.ts";
import { variable } from "../support/needs.ts";
import { denoCache, fixtureGame, HOST } from "../support/paths.ts";
import { waitFor, waitUntilGone } from "../support/wait.ts";

// GABS is not packaged anywhere, so this is the one test that CI may skip.
const lack = variable("GABS_BIN", "a GABS executable");

Deno.test(`GABS launches the host, calls tools, gates on attention and stops it${lack ? ` [skipped: ${lack}]` : ""}`, {
  ignore: lack !== undefined,
}, async () => {
  using folder = new Folder({
    "gabp.json": JSON.stringify({ game: { command: fixtureGame("adapter_game"), adapter: true } }),
  });
  const game = {
    id: "demo",
    name: "Demo",
    launchMode: "DirectPath",
    target: HOST[0],
    args: HOST.slice(1),
    workingDir: folder.path,
  };
  folder.write("gabs/config.json", JSON.stringify({ version: "1.0", games: { demo: game } }));
  const client = new Client({ name: "test", version: "1" });
  await client.connect(
    new StdioClientTransport({
      command: Deno.env.get("GABS_BIN")!,
      args: ["server", "--configDir", folder.file("gabs")],
      env: { HOME: folder.path, DENO_DIR: denoCache() },
      stderr: "ignore",
    }),
  );
  const gabs = async (name: string, args = {}) =>
    JSON.stringify(await client.callTool({ name, arguments: { gameId: "demo", ...args } }));
  const call = (tool: string, args = {}) => gabs("games_call_tool", { tool, arguments: args });
  try {
    assert.doesNotMatch(await gabs("games_start"), /"isError":true/);
    await waitFor("GABS to list the game's tools", async () => /test.echo/.test(await gabs("games_tool_names")));
    assert.match(await call("test/echo", { text: "Grüße 测试" }), /Grüße 测试/);
    assert.match(await call("test/add", { a: "ten" }), /must be an integer/);
    const pid = Number(/"pid":(\d+)/.exec(await call("host/status"))![1]);

    await call("test/send", { messages: [{ type: "attention", severity: "error", summary: "The mod has crashed" }] });
    const [attentionId] = await waitFor("attention", async () => /attn_\w+/.exec(await gabs("games_get_attention")));
    assert.doesNotMatch(await call("test/add", { a: 1 }), /"sum"/);
    assert.match(await call("host/logs"), /"cursor"/);
    await gabs("games_ack_attention", { attentionId });
    assert.match(await call("test/add", { a: 1 }), /"sum":11/);

    assert.doesNotMatch(await gabs("games_stop"), /"isError":true/);
    await waitUntilGone(pid);
    await waitFor("the bridge file to go", () => folder.read(".config/gabp/bridge.json") === undefined);
  } finally {
    await client.close();
  }
});
