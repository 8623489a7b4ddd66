import assert from "node:assert/strict";
import { startAdapterHost } from "../support/adapter_host.ts";
import { HOST } from "../support/paths.ts";
import { NO_ID, type Peer, request } from "../support/peer.ts";
import { waitFor } from "../support/wait.ts";

async function assertRefused(peer: Peer, limit: string) {
  await peer.closed();
  const { error } = peer.messages.find(({ id }) => id === NO_ID);
  assert.equal(error.code, -32600);
  assert.match(error.message, new RegExp(`limits\\.${limit}`));
}

const inOrder = (peer: Peer) =>
  peer.events("test/tick").every(({ seq, payload }, at) => seq === at && payload.n === at);

Deno.test("at the default limits", async (t) => {
  await using host = await startAdapterHost();

  await t.step("a message past 16 MiB is refused from its header alone", async () => {
    const peer = await host.connect();
    peer.write(`Content-Length: ${16 * 1024 * 1024 + 1}\r\n\r\n`);
    await assertRefused(peer, "message_size");
  });

  await t.step("the refusal reaches a client that is still sending the body", async () => {
    const peer = await host.connect();
    peer.send(request("tools/call", { name: "test/echo", arguments: { text: "x".repeat(17 << 20) } }));
    await assertRefused(peer, "message_size");
  });

  await t.step("headers without end are refused", async () => {
    const peer = await host.connect();
    peer.write(`X-Long: ${"x".repeat(9000)}`);
    await assertRefused(peer, "header_size");
  });

  await t.step("before the hello, one large message or many small ones are refused", async () => {
    const [large, many] = [await host.connect(null), await host.connect(null)];
    large.write("Content-Length: 70000\r\n\r\n");
    for (let n = 0; n < 1000; n++) many.send(request("tools/list"));
    await assertRefused(large, "hello_size");
    await assertRefused(many, "hello_size");
  });

  await t.step("deep nesting is refused under the request's id, from a client and from the game", async () => {
    const peer = await host.connect();
    const deep = "[".repeat(100_000) + "]".repeat(100_000);
    const body = JSON.stringify({
      ...request("tools/call", { name: "test/echo", arguments: { a: "DEEP" } }),
      id: "deep",
    }).replace('"DEEP"', deep);
    const response = peer.responseTo({ id: "deep", method: "tools/call" });
    peer.write(`Content-Length: ${body.length}\r\n\r\n${body}`);
    assert.match((await response).error.message, /limits\.json_depth/);
    const text = `@gabp {"type":"result","id":$ID,"result":${deep}}\n`;
    assert.match((await peer.callError("test/write", { text, answer: false })).message, /limits\.json_depth/);
  });

  await t.step("an answer of the game past the message size fails its call alone", async () => {
    const peer = await host.connect();
    assert.match((await peer.callError("test/big", { size: 17 << 20 })).message, /limits\.message_size/);
    assert.match((await peer.callError("test/big", { size: (16 << 20) - 60 })).message, /limits\.message_size/);
    assert.deepEqual(await peer.call("test/big", { size: 1 }), { text: "x" });
  });

  await t.step("a subscriber that keeps reading gets every event of a burst, in order", async () => {
    const peer = await host.connect();
    await peer.subscribe("test/tick");
    await peer.call("test/burst", { count: 50_000 });
    assert.deepEqual([peer.events("test/tick").length, inOrder(peer)], [50_000, true]);
  });
});

Deno.test("a client without a hello is closed after its time", async () => {
  await using host = await startAdapterHost({ limits: { hello_timeout: "100ms" } });
  await assertRefused(await host.connect(null), "hello_timeout");
});

Deno.test("a connection past the limit is told so, and there is room again when one leaves", async () => {
  await using host = await startAdapterHost({ limits: { connections: 2 } });
  const [first] = [await host.connect(), await host.connect()];
  await assertRefused(await host.connect(null), "connections");
  first.close();
  await waitFor("room", () => host.connect().catch(() => false));
});

Deno.test("requests past the in-flight limit wait unread, and none is dropped", async () => {
  await using host = await startAdapterHost({ limits: { requests_in_flight: 3 } });
  const [peer, other] = [await host.connect(), await host.connect()];
  assert.equal(peer.welcome.capabilities.limits.maxConcurrentRequests, 3);
  const calls = Promise.all(Array.from({ length: 10 }, () => peer.call("test/hold")));
  const batches: number[] = [];
  await waitFor("all ten", async () => {
    batches.push((await other.call("test/release")).released);
    return batches.reduce((sum, each) => sum + each) === 10;
  });
  assert.equal((await calls).length, 10);
  assert.ok(Math.max(...batches) <= 3, String(batches));
});

Deno.test("a subscriber that stops reading holds nobody up, and is closed with -32503 after an unbroken run", async () => {
  await using host = await startAdapterHost({ limits: { subscriber_backlog: "4MiB" } });
  const [stalled, reader] = [await host.connect(), await host.connect()];
  await stalled.subscribe("test/tick");
  await reader.subscribe("test/tick");
  stalled.paused = Promise.withResolvers();
  for (let round = 0; round < 40; round++) await reader.call("test/burst", { count: 100, size: 10_000 });
  assert.deepEqual(reader.events("test/tick").map(({ seq }) => seq), [...Array(4000).keys()]);

  stalled.paused.resolve();
  await stalled.closed();
  const seqs = stalled.events("test/tick").map(({ seq }) => seq);
  assert.deepEqual(seqs, [...seqs.keys()]);
  assert.ok(seqs.length < 4000);
  assert.equal(stalled.messages.at(-1).error.code, -32503);
  assert.match(stalled.messages.at(-1).error.message, new RegExp(`before seq ${seqs.length} of test/tick`));
});

Deno.test("what waits for a stalled subscriber does not keep the game's other output in memory", async () => {
  // Held whole, the text around the small events would take twice this heap.
  const program = HOST.toSpliced(2, 0, "--v8-flags=--max-old-space-size=64");
  await using host = await startAdapterHost({}, { program });
  const [stalled, other] = [await host.connect(), await host.connect()];
  await stalled.subscribe("test/tick");
  stalled.paused = Promise.withResolvers();
  await other.call("test/burst", { count: 20, size: 1_000_000 });
  const line = (message: unknown) => `@gabp ${JSON.stringify(message)}\n`;
  const text = line({ type: "event", channel: "test/tick", payload: { name: "Łukasz" } }) +
    line({ type: "state", state: { note: "x".repeat(1000) } }).repeat(7);
  await other.call("test/write", { text, repeat: 10_000 });
  stalled.paused.resolve();
  await stalled.result("session/ping");
  assert.equal(stalled.events("test/tick").length, 10_020);
});

Deno.test("a subscriber that is far behind can still be heard", async () => {
  await using host = await startAdapterHost();
  const [behind, other] = [await host.connect(), await host.connect()];
  await behind.subscribe("test/tick");
  behind.paused = Promise.withResolvers();
  await other.call("test/burst", { count: 30, size: 1_000_000 });
  const written = behind.call("test/write", { text: "heard\n" });
  assert.ok((await other.call("host/wait", { pattern: "heard", cursor: 0 })).matched);
  behind.paused.resolve();
  await written;
});

Deno.test("a client that sends without reading is no longer read, and gets every answer when it reads", async () => {
  await using host = await startAdapterHost();
  const [peer, other] = [await host.connect(), await host.connect()];
  peer.paused = Promise.withResolvers();
  const text = "x".repeat(100_000);
  const calls = Promise.all(Array.from({ length: 300 }, () => peer.call("test/echo", { text })));
  assert.deepEqual(await other.call("test/add", { a: 1 }), { sum: 11 });
  peer.paused.resolve();
  assert.ok((await calls).every((result) => result.text === text));
});
