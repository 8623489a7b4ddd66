import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import assert from "node:assert/strict";
import { Agent, NEWEST } from "../mcp/agent.ts";
import { program, testNeeding } from "../support/needs.ts";
import { openttdFolder } from "../support/openttd.ts";
import { denoCache, HOST } from "../support/paths.ts";
import { waitUntilGone } from "../support/wait.ts";

for (const mode of ["legacy", "auto"] as const) {
  testNeeding([program("openttd")], `the official client drives OpenTTD through gabp-host mcp (${mode})`, async () => {
    using folder = openttdFolder();
    await using agent = new Agent({ versionNegotiation: { mode } });
    const transport = new StdioClientTransport({
      command: HOST[0],
      args: [...HOST.slice(1), "mcp", "--manifest", folder.file("gabp.toml")],
      env: { HOME: folder.path, DENO_DIR: denoCache() },
      stderr: "ignore",
    });
    await agent.client.connect(transport);
    assert.equal(agent.client.getNegotiatedProtocolVersion() === NEWEST, mode === "auto");
    assert.ok((await agent.toolNames()).includes("world_date"));
    assert.equal((await agent.call("host_status")).game.state, "idle");

    assert.match((await agent.call("world_date")).date, /^1950-\d\d-\d\d$/);
    const { cursor, game } = await agent.call("host_status");
    await agent.call("chat_say", { text: "Grüße, 测试" });
    assert.equal((await agent.call("host_wait", { channel: "chat/message", cursor })).payload.text, "Grüße, 测试");
    assert.deepEqual(await agent.call("save_write", { slot: "first" }), { file: "first.sav" });
    await agent.call("save_archive", { slot: "first" });
    assert.ok(Deno.statSync(folder.file("backup-first.tgz")).size > 0);
    assert.match(JSON.stringify(await agent.client.readResource({ uri: "gabp://state/calendar" })), /1950-/);

    const pid = transport.pid!;
    await agent.client.close();
    await waitUntilGone(game.pid, pid);
    assert.equal(folder.read(".config/gabp/bridge.json"), undefined);
  });
}
