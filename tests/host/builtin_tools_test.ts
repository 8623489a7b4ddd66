import assert from "node:assert/strict";
import { startAdapterHost } from "../support/adapter_host.ts";
import { startHost } from "../support/host_process.ts";

const texts = (result: { lines: { text: string }[] }) => result.lines.map(({ text }) => text);

Deno.test("the built-in tools", async (t) => {
  await using host = await startAdapterHost({ app: { name: "Stand-in" } });
  const peer = await host.connect();
  const print = (...lines: string[]) => peer.call("test/write", { text: `${lines.join("\n")}\n` });
  const now = async () => (await peer.call("host/status")).cursor;

  await t.step("are tagged so that GABS lets them through while attention blocks", async () => {
    const { tools } = await peer.result("tools/list", { filter: { namePattern: "host/*" } });
    assert.deepEqual(tools.map((it: { name: string }) => it.name), [
      "host/status",
      "host/game",
      "host/logs",
      "host/wait",
      "host/task",
      "host/batch",
      "host/record",
    ]);
    for (const { tags } of tools) assert.match(tags.join(), /read-only|status|lifecycle|diagnostic|attention-bypass/);
  });

  await t.step("host/status tells how the game stands", async () => {
    const { app, game, clients } = await peer.call("host/status");
    const { pid } = await peer.call("test/env");
    assert.deepEqual([app.name, game, clients], ["Stand-in", {
      state: "ready",
      pid,
      launches: 1,
      adapters: ["stand-in"],
    }, 1]);
  });

  await t.step("host/logs gives the last lines, those that match, or those after a cursor", async () => {
    await print("one", "two", "ERROR three", "four");
    const last = await peer.call("host/logs", { limit: 2 });
    assert.deepEqual([texts(last), last.more], [["ERROR three", "four"], false]);
    assert.deepEqual(texts(await peer.call("host/logs", { pattern: "(?i)^error|two" })), ["two", "ERROR three"]);
    await print("five", "six");
    const page = await peer.call("host/logs", { cursor: last.cursor, limit: 1 });
    assert.deepEqual([texts(page), page.more], [["five"], true]);
    assert.deepEqual(texts(await peer.call("host/logs", { cursor: page.cursor })), ["six"]);
  });

  await t.step(
    "host/logs bounds its reply when the last 30 entries are huge, and the cursor brings the rest",
    async () => {
      await print(...Array.from({ length: 30 }, (_, n) => `${n} ${"测".repeat(20_000)}`));
      const seen = [];
      for (let page: { cursor?: number; more: boolean } = { more: true }; page.more;) {
        const result = page = await peer.call("host/logs", { limit: 30, cursor: page.cursor });
        assert.ok(new TextEncoder().encode(peer.lastBody).length < 65_536);
        seen.push(...texts(result).map((text) => parseInt(text)));
      }
      assert.deepEqual(seen, [...Array(30).keys()]);
    },
  );

  await t.step(
    "a pattern that would backtrack for ever is answered, and one that is no pattern is refused",
    async () => {
      await print(`${"a".repeat(200)}!`);
      assert.deepEqual(texts(await peer.call("host/logs", { pattern: "^(a+)+$" })), []);
      assert.match((await peer.callError("host/logs", { pattern: "(" })).message, /argument "pattern"/);
    },
  );

  await t.step("host/wait finds what happened just before by its cursor, and each event once", async () => {
    const cursor = await now();
    await peer.call("test/burst", { count: 3 });
    const first = await peer.call("host/wait", { channel: "test/tick", cursor });
    const second = await peer.call("host/wait", { channel: "test/tick", cursor: first.cursor });
    const chosen = await peer.call("host/wait", { channel: "test/tick", pattern: '"n":2', cursor });
    assert.deepEqual([first, second, chosen].map(({ payload }) => payload.n), [0, 1, 2]);
  });

  await t.step("host/wait without a cursor waits for something new, and says so when the time runs out", async () => {
    await print("saved 1");
    assert.equal((await peer.call("host/wait", { pattern: "^saved", timeout: 0.05 })).matched, false);
    const waiting = peer.call("host/wait", { pattern: "^saved" });
    await print("other", "saved 2", "saved 3");
    assert.deepEqual((await waiting).payload, { stream: "stdout", text: "saved 2" });
  });

  await t.step(
    "a cursor from an earlier run of the host reads as the beginning, and says that something is missed",
    async () => {
      const page = await peer.call("host/logs", { cursor: 1e9, limit: 1 });
      assert.deepEqual([texts(page), page.missed], [["one"], true]);
      assert.equal((await peer.call("host/wait", { pattern: "^one", cursor: 1e9 })).matched, true);
    },
  );

  await t.step("host/wait names what is missing or unknown", async () => {
    assert.match((await peer.callError("host/wait")).message, /give "channel", "pattern" or both/);
    assert.match((await peer.callError("host/wait", { channel: "test/tik" })).message, /did you mean "test\/tick"/);
  });
});

Deno.test("a host that launches no game has no host/game", async () => {
  await using host = await startHost({ manifest: {} });
  const peer = await host.connect();
  assert.equal((await peer.callError("host/game", { action: "start" })).code, -32400);
  assert.equal((await peer.call("host/status")).game.state, "none");
});
