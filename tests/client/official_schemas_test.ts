import assert from "node:assert/strict";
import { GabpClient } from "../../mod.ts";
import { LibGabServer } from "../fixtures/lib_gab_server.ts";
import { officialFiles, testNeeding } from "../support/needs.ts";
import { officialFaults } from "../support/official_schemas.ts";

testNeeding([officialFiles()], "every request that the client sends passes the official schemas", async () => {
  await using server = await LibGabServer.start();
  await using client = await GabpClient.connect({ port: server.port, token: server.token });
  (await client.events(["system/log", "system/log"])).close();
  (await client.events([])).close();
  await Promise.allSettled([
    client.listTools(),
    client.listTools({ tags: ["read-only"], namePattern: "world/*" }),
    client.callTool("game/pause"),
    client.callTool("world/spawn", { kind: "tree" }),
    client.listResources(),
    client.listResources({ pattern: "*", namespace: "game" }),
    client.readResource("gabp://game/config"),
    client.getState(),
    client.getState(["world"], { playerId: "ada" }),
    client.setState({ world: 1 }, { playerId: "ada" }),
    client.currentAttention(),
    client.acknowledgeAttention("attn_1"),
  ]);
  assert.equal(new Set(server.requests.map(({ method }) => method)).size, 11);
  assert.deepEqual(server.requests.flatMap((request) => officialFaults(request)), []);
});
