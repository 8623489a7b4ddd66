import assert from "node:assert/strict";
import { Agent } from "../mcp/agent.ts";
import { executable, installExecutable } from "../support/executable.ts";
import { Folder } from "../support/folder.ts";
import { runHost, startHost } from "../support/host_process.ts";
import { testNeeding } from "../support/needs.ts";

const MANIFEST = {
  game: { command: ["sh", "-c", `printf '\\033(0lqk\\033(B😀'; while read -r line; do echo "heard $line"; done`] },
  screen: { kind: "terminal" },
};

testNeeding([executable()], "the executable shows a terminal over GABP, MCP and the command line", async () => {
  using folder = new Folder();
  const installed = installExecutable(folder);
  await using host = await startHost({ ...installed, manifest: MANIFEST, args: ["serve"] });
  assert.deepEqual(await (await host.connect()).call("screen/look"), { text: "┌─┐😀", cursor: { x: 5, y: 0 } });

  await using agent = await Agent.onStdio(installed);
  await agent.call("screen_type", { text: "é\n" });
  const { content } = await agent.result("screen_wait", { pattern: "heard", timeout: 40 });
  assert.equal(content[0].text, "┌─┐😀é\nheard é");

  const { stdout } = await runHost({ ...installed, args: ["call", "screen/look"] });
  assert.equal(stdout, "┌─┐😀é\nheard é\n\ncursor: 0, 2\n");
});

testNeeding([executable()], "the executable survives garbage collections while a terminal is quiet", async () => {
  using folder = new Folder();
  await using host = await startHost({ ...installExecutable(folder), manifest: MANIFEST, args: ["serve"] });
  const peer = await host.connect();
  const garbage = Array(200_000).fill([]);
  for (let round = 0; round < 10; round++) {
    for (let call = 0; call < 3; call++) await peer.result("session/ping", { garbage });
    await peer.call("screen/type", { text: `${round}\n`, look: false });
    assert.ok((await peer.call("screen/wait", { pattern: `heard ${round}`, timeout: 40 })).matched);
  }
});
