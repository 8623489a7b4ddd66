import assert from "node:assert/strict";
import { Agent } from "../mcp/agent.ts";
import type { HostProcess } from "../support/host_process.ts";
import type { Peer } from "../support/peer.ts";
import { waitFor } from "../support/wait.ts";
import { stateOf } from "./runtime.ts";

const MOTD = "gabp://game/motd";
const FORM = { message: "Name?", requestedSchema: { type: "object", properties: { name: { type: "string" } } } };
const SAMPLE = { messages: [{ role: "user", content: { type: "text", text: "Hi" } }], maxTokens: 5 };

/** Resources, changes of state and questions. The peer follows `test/happened`. */
export async function stepsBeyondTools(t: Deno.TestContext, host: HostProcess, peer: Peer) {
  const read = (uri: string) => peer.result("resources/read", { uri });
  const { attention } = await peer.result("attention/current", {});
  await peer.result("attention/ack", { attentionId: attention.attentionId });
  await using agent = await Agent.overHttp(host, undefined, { capabilities: { elicitation: {}, sampling: {} } });

  await t.step("its resources are listed and read, and a template's handler gets the variables", async () => {
    const { resources } = await peer.result("resources/list", {});
    assert.deepEqual(resources[0], { uri: MOTD, name: "Motd", mimeType: "text/markdown" });
    assert.deepEqual(await read(MOTD), { content: "Grüße", mimeType: "text/markdown", encoding: "utf-8" });
    const uri = "gabp://game/players/Zo%C3%AB%20K?detail=all";
    assert.deepEqual((await read(uri)).content, { uri, variables: { name: "Zoë K", detail: "all" } });
    await assert.rejects(agent.client.readResource({ uri: "gabp://game/broken" }), /kein Mana/);
  });

  await t.step("each component is set or refused on its own, and a subscriber hears of the change", async () => {
    await agent.follow(MOTD);
    assert.deepEqual(await peer.result("state/set", { updates: { motd: "测试" } }), { applied: { motd: "测试" } });
    assert.equal((await agent.notified("resources/updated")).uri, MOTD);
    assert.equal((await read(MOTD)).content, "测试");
    assert.deepEqual(await peer.result("state/set", { updates: { mana: 1, motd: "Hi" }, playerId: "ada" }), {
      applied: { motd: "Hi" },
      errors: [{ field: "mana", message: "kein Mana" }],
    });
    assert.deepEqual((await stateOf(peer)).motd, { text: "Hi", for: "ada" });
  });

  await t.step("a change of thousands of components is answered in full", async () => {
    const updates = Object.fromEntries(Array.from({ length: 10_000 }, (_, index) => [`c${index}`, index]));
    assert.equal((await peer.result("state/set", { updates })).errors.length, 10_000);
  });

  await t.step("a setter may take several frames", async () => {
    const updates = { slow: false, motd: "Later" };
    const change = peer.result("state/set", { updates });
    await waitFor("the quick setter", async () => (await stateOf(peer)).motd.text === "Later");
    assert.equal(await peer.call("test/release", { value: true }), false);
    assert.deepEqual(await change, { applied: updates });
  });

  await t.step("a handler asks the user and the model", async () => {
    const accepted = { action: "accept", content: { name: "Zoë" } };
    agent.answer = () => accepted;
    assert.deepEqual(await agent.call("test_ask", { kind: "elicitation", params: FORM }), accepted);
    assert.equal(agent.questions[0].message, "Name?");
    agent.answer = () => ({ role: "assistant", model: "m", content: { type: "text", text: "Hello" } });
    assert.equal((await agent.call("test_ask", { kind: "sampling", params: SAMPLE })).content.text, "Hello");
  });

  await t.step("a question that cannot be asked, or whose call is cancelled, is answered with the cause", async () => {
    assert.match((await peer.call("test/ask", { kind: "elicitation", params: FORM })).error, /needs an MCP client/);
    assert.match((await peer.call("test/ask", { kind: "riddle", params: FORM })).error, /"elicitation" or "sampling"/);
    const impatience = new AbortController();
    agent.answer = () => new Promise(() => impatience.abort());
    await assert.rejects(agent.result("test_ask", { kind: "elicitation", params: FORM }, impatience));
    await peer.nextEvent("test/happened", (payload) => /over|cancel|abort/.test(payload.heard?.error));
  });
}
