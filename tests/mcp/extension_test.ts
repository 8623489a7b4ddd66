import assert from "node:assert/strict";
import { startAdapterHost } from "../support/adapter_host.ts";
import { asking } from "./agent.ts";

Deno.test("the GABP extension talks to the session that asked, and to no other", async (t) => {
  await using host = await startAdapterHost({
    tools: { "world/wipe": { description: "Wipe.", confirm: true, shell: ["echo", "wiped"] } },
  });
  const [peer, other] = [await host.connect(), await host.connect()];
  assert.equal(peer.welcome.capabilities.extensions["gabp-host"].version, 1);
  assert.deepEqual((await other.result("events/subscribe", { channels: ["gabp-host.progress"] })).subscribed, []);

  await t.step("a call reports progress and can be cancelled", async () => {
    const held = peer.error("calls/start", { callId: "a", name: "test/hold", progress: true });
    await peer.call("test/progress", { progress: 1 }).then(() => peer.call("test/progress", { progress: 2 }));
    assert.deepEqual(await peer.nextEvent("gabp-host.progress", (it) => it.progress === 2), {
      callId: "a",
      progress: 2,
    });
    assert.equal((await peer.error("calls/start", { callId: "a", name: "test/echo" })).code, -32602);
    assert.deepEqual(await other.result("calls/cancel", { callId: "a" }), { cancelled: false });
    assert.deepEqual(await peer.result("calls/cancel", { callId: "a" }), { cancelled: true });
    assert.match((await held).message, /cancelled/);
  });

  await t.step("confirm is refused unless the call takes questions", async () => {
    assert.equal((await peer.callError("world/wipe")).code, -32103);
    assert.equal((await peer.error("calls/start", { callId: "b", name: "world/wipe" })).code, -32103);
    const wiped = peer.result("calls/start", { callId: "b", name: "world/wipe", questions: true });
    const { questionId } = await peer.nextEvent("gabp-host.question");
    const answer = { callId: "b", questionId, result: { action: "accept" } };
    assert.deepEqual(await other.result("calls/answer", answer), { accepted: false });
    assert.deepEqual(await peer.result("calls/answer", answer), { accepted: true });
    assert.deepEqual(await wiped, { text: "wiped" });
  });

  await t.step("a client's refusal reaches the adapter", async () => {
    const call = { callId: "c", name: "test/write", arguments: asking("sampling", { maxTokens: 1 }), questions: true };
    const told = peer.result("calls/start", call);
    const { questionId } = await peer.nextEvent("gabp-host.question", (it) => it.kind === "sampling");
    await peer.result("calls/answer", { callId: "c", questionId, error: "no model here" });
    assert.equal((await told).error, "no model here");
  });

  await t.step("changes come to a session that watches them", async () => {
    await peer.result("changes/watch");
    await other.call("test/send", { messages: [{ type: "state", state: { score: 1 } }] });
    assert.deepEqual(await peer.nextEvent("gabp-host.change"), { kind: "state", name: "score" });
    assert.deepEqual(await peer.result("state/list"), { components: ["world", "score"] });
  });

  assert.deepEqual(other.messages.filter(({ type }) => type === "event"), []);
});
