import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { startAdapterHost } from "../support/adapter_host.ts";
import { frame, request } from "../support/peer.ts";

Deno.test("a session", async (t) => {
  await using host = await startAdapterHost({ app: { name: "Stand-in", version: "2.1" } });
  const { token } = host.bridge;

  await t.step("serves nothing before the hello, and may still say it", async () => {
    const peer = await host.connect(null);
    for (const method of ["tools/list", "session/ping", "no/such"]) {
      assert.equal((await peer.error(method)).code, -32100);
    }
    assert.deepEqual((await peer.hello(token)).app, { name: "Stand-in", version: "2.1" });
  });

  await t.step("is closed after a wrong or missing token, and what follows it is not run", async () => {
    for (const wrong of [token.slice(0, -1), `${token}0`, token + token, "", undefined, 7]) {
      const peer = await host.connect(null);
      const [hello, call] = [request("session/hello", { token: wrong }), request("tools/call", { name: "test/exit" })];
      const responses = Promise.all([peer.responseTo(hello), peer.responseTo(call)]);
      peer.write(Buffer.concat([frame(hello), frame(call)]));
      assert.deepEqual((await responses).map((response) => response?.error.code), [-32101, undefined]);
    }
    assert.ok(!host.stderr.includes(token));
  });

  await t.step(
    "takes Go's platform name, a launchId that is no UUID, and a request right behind the hello",
    async () => {
      const peer = await host.connect(null);
      const hello = request("session/hello", { token, bridgeVersion: "1", platform: "darwin", launchId: "one" });
      const call = request("tools/call", { name: "test/echo", parameters: null });
      const response = peer.responseTo(call);
      peer.write(Buffer.concat([frame(hello), frame(call)]));
      assert.deepEqual((await response).result, {});
    },
  );

  await t.step("is welcomed with the methods, channels, resources and limits", async () => {
    const { capabilities } = (await host.connect()).welcome;
    for (const method of ["tools/get", "events/list", "state/set", "attention/ack"]) {
      assert.ok(capabilities.methods.includes(method));
    }
    for (const channel of ["test/tick", "system/log", "attention/opened"]) {
      assert.ok(capabilities.events.includes(channel));
    }
    assert.deepEqual(capabilities.resources, ["gabp://game/motd"]);
    assert.deepEqual(capabilities.limits, { maxMessageSize: 16777216, maxConcurrentRequests: 256, requestTimeout: 25 });
  });

  await t.step("names the nearest method, and the param at fault", async () => {
    const peer = await host.connect();
    assert.deepEqual(await peer.error("tool/list"), {
      code: -32601,
      message: 'There is no method "tool/list": did you mean "tools/list"?',
    });
    assert.deepEqual(await peer.error("events/subscribe", { channels: "a/b" }), {
      code: -32602,
      message: 'Cannot serve events/subscribe: param "channels" must be an array, got "a/b"',
    });
    assert.equal((await peer.error("tools/call", { name: "test/echo", arguments: [] })).code, -32602);
    assert.equal((await peer.error("tools/call", [])).code, -32602);
  });

  await t.step("gets responses as they are ready, not in the order of the requests", async () => {
    const peer = await host.connect();
    const order: number[] = [];
    const held = [0, 1, 2].map((n) => peer.call("test/hold").then(() => order.push(n)));
    await peer.call("test/release");
    await Promise.all(held);
    assert.deepEqual(order, [2, 1, 0]);
  });

  await t.step("gets its own answers among those of twenty clients with overlapping requests", async () => {
    await Promise.all(Array.from({ length: 20 }, async (_, client) => {
      const peer = await host.connect();
      const asked = Array.from({ length: 30 }, (_, n) => ({ client, n }));
      assert.deepEqual(await Promise.all(asked.map((args) => peer.call("test/echo", args))), asked);
    }));
  });

  await t.step("ends after a goodbye, once what was open is answered", async () => {
    const [peer, other] = [await host.connect(), await host.connect()];
    const held = peer.call("test/hold");
    assert.deepEqual(await peer.result("session/goodbye"), {});
    await other.call("test/release");
    assert.ok((await held).id > 0);
    await peer.closed();
  });

  await t.step("is answered after the client has ended its own side", async () => {
    const peer = await host.connect();
    const message = request("tools/call", { name: "test/add", arguments: { a: 1 } });
    const response = peer.responseTo(message);
    await peer.write(frame(message));
    await peer.endInput();
    assert.deepEqual((await response).result, { sum: 11 });
    await peer.closed();
  });

  await t.step(
    "that vanishes in mid-call has the call cancelled in the game, and one in mid-frame harms nobody",
    async () => {
      const [inCall, inFrame, watcher] = [await host.connect(), await host.connect(), await host.connect()];
      await watcher.subscribe("system/log");
      inCall.send(request("tools/call", { name: "test/hold" }));
      await watcher.nextEvent("system/log", ({ text }) => text === "holding 1");
      await inFrame.write(frame(request("tools/call", { name: "test/exit" })).subarray(0, -3));
      inCall.close();
      inFrame.close();
      await watcher.nextEvent("system/log", ({ text }) => text.startsWith("cancelled"));
      assert.deepEqual(await watcher.call("test/release"), { released: 1 });
    },
  );
});
