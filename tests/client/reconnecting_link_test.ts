import assert from "node:assert/strict";
import { type ConnectOptions, GabpClient } from "../../mod.ts";
import { LibGabServer } from "../fixtures/lib_gab_server.ts";
import { FakeClock } from "../support/clock.ts";
import { waitFor } from "../support/wait.ts";

function connect({ port, token }: LibGabServer, options: ConnectOptions = {}) {
  return GabpClient.connect({ port, token, ...options });
}

function called(server: LibGabServer) {
  return server.requestsFor("tools/call").map(({ params }) => params.name);
}

/** Closing gives the server a second for the answers that it owes. */
async function closeUnanswered(client: GabpClient, clock: FakeClock) {
  const closed = client.close();
  clock.advance(1000);
  await closed;
}

Deno.test("a call that the connection dies under fails, and is not sent again", async () => {
  await using server = await LibGabServer.start();
  await using client = await connect(server);
  const states: string[] = [];
  client.onConnection(({ state }) => states.push(state));
  const failed = assert.rejects(client.callTool("game/hang"), { name: "ConnectionError", message: /may have run/ });
  await waitFor("the call", () => called(server).length);
  server.dropClients();
  await failed;
  await client.callTool("game/pause");
  assert.deepEqual(called(server), ["game/hang", "game/pause"]);
  await client.close();
  assert.deepEqual(states, ["reconnecting", "connected", "closed"]);
});

Deno.test("a request times out, once, and the connection serves the next", async () => {
  using clock = new FakeClock();
  await using server = await LibGabServer.start();
  await using client = await connect(server);
  const failed = assert.rejects(client.callTool("game/hang", {}, { timeout: 20 }), {
    name: "TimeoutError",
    message: "No response to tools/call within 20ms",
  });
  await waitFor("the call", () => called(server).length);
  clock.advance(20);
  await failed;
  await client.callTool("game/pause");
  assert.deepEqual(called(server), ["game/hang", "game/pause"]);
  await closeUnanswered(client, clock);
});

Deno.test("a signal rejects a request with its reason, and one that is aborted already sends nothing", async () => {
  using clock = new FakeClock();
  await using server = await LibGabServer.start();
  await using client = await connect(server);
  const controller = new AbortController();
  const { signal } = controller;
  const call = client.callTool("game/hang", {}, { signal, timeout: Infinity });
  await waitFor("the call", () => called(server).length);
  controller.abort(new Error("enough"));
  await assert.rejects(call, /enough/);
  await assert.rejects(client.callTool("world/spawn", {}, { signal }), /enough/);
  await client.callTool("game/pause");
  assert.deepEqual(called(server), ["game/hang", "game/pause"]);
  await closeUnanswered(client, clock);
});

Deno.test("connecting to a silent server ends with the timeout or the signal", async () => {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const target = { port: listener.addr.port, token: "t" };
  await assert.rejects(GabpClient.connect({ ...target, timeout: 20 }), { name: "TimeoutError" });
  await assert.rejects(GabpClient.connect({ ...target, timeout: Infinity, helloTimeout: 20 }), {
    name: "TimeoutError",
  });
  const controller = new AbortController();
  const connecting = GabpClient.connect({ ...target, signal: controller.signal });
  controller.abort();
  await assert.rejects(connecting, { name: "AbortError" });
});

Deno.test("while the server is away a request times out saying so, and closing rejects those that wait", async () => {
  await using server = await LibGabServer.start();
  await using client = await connect(server);
  await server.stop();
  await waitFor("the loss", () => !client.isConnected);
  await assert.rejects(client.listTools(undefined, { timeout: 20 }), { name: "TimeoutError", message: /is away/ });
  const waiting = assert.rejects(client.listTools(), { name: "ConnectionError", message: /the client was closed/ });
  await client.close();
  await waiting;
});

Deno.test("without reconnect, a loss ends the client and its streams with the cause", async () => {
  await using server = await LibGabServer.start();
  await using client = await connect(server, { reconnect: false });
  const stream = await client.events(["system/log"]);
  server.dropClients();
  await assert.rejects(Array.fromAsync(stream), { name: "ConnectionError", message: /closed the connection/ });
  await assert.rejects(client.listTools(), { name: "ConnectionError" });
  assert.equal(server.requestsFor("session/hello").length, 1);
});

Deno.test("a given token that the server no longer takes ends the client", async () => {
  await using server = await LibGabServer.start();
  await using client = await connect(server);
  const stream = await client.events(["system/log"]);
  server.token = "another";
  server.dropClients();
  await assert.rejects(Array.fromAsync(stream), /Invalid authentication token/);
  assert.equal(server.requestsFor("session/hello").length, 2);
});

Deno.test("each failed attempt to come back waits longer than the last", async () => {
  using clock = new FakeClock();
  await using server = await LibGabServer.start();
  await using _client = await connect(server);
  const { port } = server;
  await server.stop();
  using listener = Deno.listen({ hostname: "127.0.0.1", port });
  const times: number[] = [];
  while (times.length < 3) {
    let accepted: Deno.Conn | undefined;
    listener.accept().then((it) => accepted = it);
    const socket = await clock.advanceUntil("the next attempt", () => accepted);
    times.push(performance.now());
    socket.close();
  }
  // Only lower bounds, since the clock also moves while a connection is made.
  assert.ok(times[1] - times[0] > 190 && times[2] - times[1] > 390, String(times));
});
