import assert from "node:assert/strict";
import { ErrorCode, GabpClient } from "../../mod.ts";
import { startAdapterHost } from "../support/adapter_host.ts";
import { waitFor } from "../support/wait.ts";

Deno.test("the client drives a host", async (t) => {
  await using host = await startAdapterHost();
  await using client = await GabpClient.connect({ port: host.port, token: host.bridge.token });

  await t.step("it lists tools, with a filter, and calls them", async () => {
    assert.equal(client.welcome.serverInfo?.name, "gabp-host");
    assert.deepEqual((await client.listTools({ namePattern: "*/add" })).map((it) => it.name), ["test/add"]);
    assert.deepEqual(await client.callTool("test/add", { a: 1 }), { sum: 11 });
    assert.deepEqual(await client.callTool("test/echo", { text: "Grüße, 测试 😀" }), { text: "Grüße, 测试 😀" });
  });

  await t.step("a refusal rejects with the server's code and message", async () => {
    await assert.rejects(client.callTool("test/add", { a: "x" }), {
      name: "GabpError",
      code: ErrorCode.badParams,
      message: /"a" must be an integer/,
    });
  });

  await t.step("answers that come out of order reach their own calls", async () => {
    const held = [client.callTool<{ id: number }>("test/hold"), client.callTool<{ id: number }>("test/hold")];
    assert.deepEqual(await client.callTool("test/release"), { released: 2 });
    const [first, second] = await Promise.all(held);
    assert.equal(second.id, first.id + 1);
  });

  await t.step("a 64-bit id in a result keeps its digits", async () => {
    const text = `@gabp {"type":"result","id":$ID,"result":{"id":76561198000000001}}\n`;
    const result = await client.callTool("test/write", { text, answer: false });
    assert.equal(JSON.stringify(result), `{"id":76561198000000001}`);
  });

  await t.step("it lists and reads resources", async () => {
    assert.deepEqual((await client.listResources()).map((it) => it.uri), ["gabp://game/motd"]);
    assert.equal((await client.readResource("gabp://game/motd")).content, "Welcome");
  });

  await t.step("it sets and gets state", async () => {
    assert.deepEqual((await client.setState({ world: { time: 5 } })).applied, { world: { time: 5 } });
    assert.deepEqual(await client.getState(["world"]), { world: { time: 5 } });
  });

  await t.step("it reads and acknowledges attention", async () => {
    assert.equal(await client.currentAttention(), null);
    await client.callTool("test/send", { messages: [{ type: "attention", severity: "error", summary: "Fire" }] });
    const item = await waitFor("attention", () => client.currentAttention());
    assert.equal(item.summary, "Fire");
    assert.equal((await client.acknowledgeAttention(item.attentionId)).acknowledged, true);
    assert.equal(await client.currentAttention(), null);
  });

  await t.step(
    "every event of a burst comes in order, to each stream, and a listener hears it before the answer",
    async () => {
      const streams = [await client.events(["test/tick"]), await client.events(["test/tick"])];
      let heard = 0;
      const stopHearing = client.onEvent(() => heard++);
      await client.callTool("test/burst", { count: 2000 });
      assert.equal(heard, 2000);
      stopHearing();
      for (const stream of streams) {
        let next = 0;
        for await (const { seq, payload } of stream) {
          assert.deepEqual([seq, payload], [next, { n: next, padding: "" }]);
          if (++next === 2000) break;
        }
      }
    },
  );

  await t.step("a message past the server's limit fails with the server's reason", async () => {
    await assert.rejects(client.callTool("test/echo", { text: "x".repeat(17 * 1024 * 1024) }), {
      name: "ConnectionError",
      message: /limits\.message_size/,
    });
    assert.deepEqual(await client.callTool("test/add", { a: 2 }), { sum: 12 });
  });
});
