import assert from "node:assert/strict";
import { Agent } from "../mcp/agent.ts";
import { runHost } from "../support/host_process.ts";
import { HOST } from "../support/paths.ts";

const manifest = { tools: { "a/b": { description: "Greets.", shell: ["echo", "hello"] } } };
const WITHOUT_HOME = ["env", "-u", "HOME", ...HOST];

Deno.test("mcp serves without HOME, and warns once", async () => {
  await using agent = await Agent.onStdio({ manifest, program: WITHOUT_HOME });
  assert.match((await agent.call("a_b")).text, /^hello/);
  await agent.process.said(/Serving MCP/);
  assert.deepEqual(agent.process.stderr.match(/Warning: \w+ is not set|bridge/g), ["Warning: HOME is not set"]);
});

Deno.test("skill writes its file without HOME, and warns", async () => {
  const { code, stdout, stderr } = await runHost({ manifest, program: WITHOUT_HOME, args: ["skill"] });
  assert.equal(code, 0, stderr);
  assert.match(stdout, /`a_b`/);
  assert.match(stderr, /Warning: HOME is not set/);
});

Deno.test("mcp names the manifest's key for a port that is taken", async () => {
  using taken = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { stderr } = await runHost({ manifest: { server: { port: taken.addr.port } }, args: ["mcp"] });
  assert.match(stderr, /another program is using it. Choose another with server\.port\./);
});
