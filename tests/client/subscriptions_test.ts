import assert from "node:assert/strict";
import { GabpClient } from "../../mod.ts";
import { LibGabServer } from "../fixtures/lib_gab_server.ts";
import { FakeClock } from "../support/clock.ts";

Deno.test("a stream lasts through reconnections, also when its channel comes back late", async () => {
  using clock = new FakeClock();
  await using server = await LibGabServer.start();
  await using client = await GabpClient.connect({ port: server.port, token: server.token });
  const stream = await client.events(["system/log"]);
  const events = stream[Symbol.asyncIterator]();
  const passes = async (payload: string) => {
    await clock.advanceUntil("the subscription", () => server.isSubscribed("system/log"));
    server.emit("system/log", payload);
    assert.equal((await events.next()).value.payload, payload);
  };
  await passes("first");
  server.dropClients();
  await passes("second");

  server.channels = [];
  server.dropClients();
  await clock.advanceUntil("the refused subscription", () => server.requestsFor("events/subscribe").length >= 3);
  assert.deepEqual(stream.subscribed, []);
  server.channels = ["system/log"];
  await passes("third");
  assert.deepEqual(stream.subscribed, ["system/log"]);
});

Deno.test("a stream gets only its own channels, and a channel is dropped with the last stream that wants it", async () => {
  await using server = await LibGabServer.start();
  await using client = await GabpClient.connect({ port: server.port, token: server.token });
  const logs = await client.events(["system/log"]);
  const both = await client.events(["system/log"]);
  await both.add(["system/status"]);
  server.emit("system/status", 1);
  server.emit("system/log", 2);
  for await (const { payload } of both) if (payload === 2) break;
  await client.listTools();
  assert.deepEqual([server.isSubscribed("system/log"), server.isSubscribed("system/status")], [true, false]);

  logs.close();
  assert.deepEqual((await Array.fromAsync(logs)).map((event) => event.payload), [2]);
  await client.listTools();
  assert.equal(server.isSubscribed("system/log"), false);
});

Deno.test("a signal, or closing the client, ends a waiting loop without an error", async () => {
  await using server = await LibGabServer.start();
  await using client = await GabpClient.connect({ port: server.port, token: server.token });
  const controller = new AbortController();
  const aborted = Array.fromAsync(await client.events(["system/log"], { signal: controller.signal }));
  const closed = Array.fromAsync(await client.events(["system/status"]));
  controller.abort();
  assert.deepEqual(await aborted, []);
  await client.close();
  assert.deepEqual(await closed, []);
});
