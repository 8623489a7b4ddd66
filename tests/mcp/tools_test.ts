import assert from "node:assert/strict";
import { Agent, GAME } from "./agent.ts";
import { assertPortable } from "./schemas.ts";

Deno.test("MCP forgives a slip and maps a listed name back, and GABP does neither", async () => {
  const params = { count: "integer", "höhe": { type: "integer", default: 1 } };
  const tools = { "a/b": { description: "B.", params, shell: ["printf", "%s", "{{count}}"] } };
  await using agent = await Agent.by("attached", { manifest: { tools } });
  assert.deepEqual(await agent.call("a_b", { count: "3", hohe: "2" }), { text: "3" });
  assert.deepEqual(await agent.call("a_b", { count: "76561198000000001" }), { text: "76561198000000001" });
  assert.match(await agent.failure("a_b", { count: "1e17" }), /past 2\^53/);
  assert.match(await agent.failure("a_b", { count: 3, hohe: "many" }), /höhe.* must be an integer/);
  const peer = await agent.host.connect();
  await assert.rejects(peer.call("a/b", { count: "3" }), /must be an integer/);
});

Deno.test("every tool that the host lists, its own included, suits every client", async () => {
  await using agent = await Agent.onStdio({ manifest: { game: GAME } });
  const { tools } = await agent.client.listTools();
  assert.ok(tools.length > 5);
  for (const { inputSchema } of tools) assertPortable(inputSchema);
});
