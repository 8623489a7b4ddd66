import assert from "node:assert/strict";
import { GabpClient } from "../../mod.ts";
import { LibGabServer } from "../fixtures/lib_gab_server.ts";
import { waitFor } from "../support/wait.ts";

Deno.test("the client works with a server built on Lib.GAB", async (t) => {
  await using server = await LibGabServer.start();
  await using client = await GabpClient.connect({ port: server.port, token: server.token });

  await t.step("added fields of the welcome are kept, and null ones dropped", () => {
    assert.equal(client.welcome.modCount, 3);
    assert.equal("serverInfo" in client.welcome, false);
  });

  await t.step("text outside ASCII goes as escapes and comes back whole", async () => {
    assert.deepEqual(await client.callTool("world/spawn", { label: "Grüße 测试 😀" }), { label: "Grüße 测试 😀" });
  });

  await t.step("a null result is a result, and an error keeps its code", async () => {
    assert.equal(await client.callTool("game/pause"), null);
    await assert.rejects(client.callTool("no/tool"), { name: "GabpError", code: -31002, data: undefined });
    await assert.rejects(GabpClient.connect({ port: server.port, token: "wrong" }), { code: -31000 });
  });

  await t.step("a list of parameters becomes an input schema", async () => {
    const [spawn, heal] = await client.listTools();
    assert.deepEqual([spawn.description, Object.keys(spawn.inputSchema.properties!)], ["", ["kind", "label", "count"]]);
    assert.deepEqual(heal.inputSchema, {
      type: "object",
      properties: {
        name: { type: "string", description: "Who" },
        amount: { type: "integer", default: 10 },
        fully: { type: "boolean" },
        limit: {},
      },
      required: ["name"],
      additionalProperties: false,
    });
  });
});

Deno.test("closing waits for the answers that nobody wants any more, since they would end a Lib.GAB game", async () => {
  await using server = await LibGabServer.start();
  await using client = await GabpClient.connect({ port: server.port, token: server.token });
  const stream = await client.events(["system/log"]);
  server.delay = 30;
  stream.close();
  await client.close();
  await waitFor("the answer", () => server.requestsFor("events/unsubscribe").length && server.unanswered === 0);
  assert.equal(server.hasCrashed, false);
});

Deno.test("a port that speaks another protocol is named as such", async () => {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const refused = assert.rejects(GabpClient.connect({ port: listener.addr.port, token: "t" }), /does not speak GABP/);
  using socket = await listener.accept();
  await socket.write(new TextEncoder().encode("HTTP/1.1 400 Bad Request\r\n\r\n"));
  await refused;
});
