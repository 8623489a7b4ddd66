import assert from "node:assert/strict";
import { startAdapterHost } from "../support/adapter_host.ts";
import { startHost } from "../support/host_process.ts";
import { HOST } from "../support/paths.ts";
import { waitFor } from "../support/wait.ts";

Deno.test("the host carries on when the game", async (t) => {
  await using host = await startAdapterHost();
  const peer = await host.connect();
  const answer = (result: unknown) => `@gabp {"type":"result","id":$ID,"result":${result}}\n`;
  const lastLine = async () => (await peer.call("host/logs", { limit: 1 })).lines[0].text;

  await t.step("names an id that is too large for a number", async () => {
    const line = (type: string) => `@gabp {"type":"${type}","id":12345678901234567890,"progress":1}\n`;
    assert.equal(
      await peer.call("test/write", { text: line("progress") + line("result") + answer(1), answer: false }),
      1,
    );
    await host.said(/request 12345678901234567000, which was never made/);
  });

  await t.step("answers twice, or answers an id that it never got", async () => {
    assert.equal(await peer.call("test/write", { text: answer(1) + answer(2), answer: false }), 1);
    await peer.call("test/send", { messages: [{ type: "result", id: 999_999 }, { type: "error", id: -1 }] });
    await host.said(/for which nobody waits[^]*request 999999, which was never made/);
  });

  await t.step("answers with something that is not JSON, which fails that call at once", async () => {
    const { code, message } = await peer.callError("test/write", { text: answer("NaN"), answer: false });
    assert.deepEqual([code, message.endsWith("because it is not JSON")], [-32402, true]);
  });

  await t.step("sends unknown types, and events on channels that are not its own", async () => {
    await peer.subscribe("attention/cleared");
    const messages = [{ type: "evnt" }, { type: "event", channel: "test/tik" }, {
      type: "event",
      channel: "attention/cleared",
    }];
    await peer.call("test/send", { messages });
    await host.said(/did you mean "event"[^]*did you mean "test\/tick"/);
    assert.deepEqual(peer.events("attention/cleared"), []);
  });

  await t.step("repeats a fault without end, of which only the first few are reported", async () => {
    await peer.call("test/write", { text: "@gabp [\n", repeat: 5000 });
    assert.ok((await peer.call("host/logs", { pattern: "ignored", limit: 10_000 })).lines.length < 100);
  });

  await t.step("prints binary", async () => {
    await peer.call("test/write", { bytes: [...Array(256).keys(), 10] });
    assert.match(await lastLine(), /\ufffd$/);
  });

  await t.step("prints a line of 50 MB", async () => {
    await peer.subscribe("system/log");
    await peer.call("test/write", { text: "x".repeat(1000), repeat: 50_000, bytes: [10] });
    assert.deepEqual(peer.events("system/log").map(({ payload }) => payload.text.length), [65_537]);
    await peer.result("events/unsubscribe", { channels: ["system/log"] });
  });

  await t.step("floods its output, of which a bounded part is kept", async () => {
    await peer.call("test/write", { text: "flood\n", repeat: 300_000 });
    assert.equal((await peer.call("host/logs", { cursor: 0, limit: 1 })).missed, true);
    assert.equal(await lastLine(), "flood");
  });

  await t.step("dies in mid-line: pending calls fail with its code and last output, and attention opens", async () => {
    const held = peer.callError("test/hold");
    const dying = peer.callError("test/exit", { code: 3, text: 'No graphics set found\n@gabp {"type":"eve' });
    for (const { code, message } of [await held, await dying, await peer.callError("test/echo")]) {
      assert.equal(code, -32401);
      assert.match(message, /the game exited with code 3 \(last output: ".*No graphics set found"\); see host\/logs$/);
    }
    const { attention } = await peer.result("attention/current");
    assert.deepEqual([attention.severity, attention.blocking, attention.stateInvalidated], ["fatal", true, true]);
    assert.ok((await peer.toolNames()).includes("test/echo"));
    assert.equal((await peer.error("state/get", { components: ["world"] })).code, -32401);
  });
});

Deno.test("calls to a game that stops reading time out, and past a backlog are refused at once", async () => {
  const tools = { "test/echo": { game: true, timeout: "50ms" } };
  await using host = await startAdapterHost({ tools, limits: { game_backlog: "1MiB" } });
  const peer = await host.connect();
  await peer.call("test/freeze");
  const text = "x".repeat(400_000);
  assert.equal((await peer.callError("test/echo", { text })).code, -32403);
  const refusal = await waitFor("a refusal", async () => {
    const { code, message } = await peer.callError("test/echo", { text });
    return code === -32401 && message;
  });
  assert.match(refusal, /does not read its input.*limits\.game_backlog/);
  assert.equal((await peer.call("host/game", { action: "restart" })).state, "ready");
  assert.deepEqual(await peer.call("test/add", { a: 1 }), { sum: 11 });
});

Deno.test("a game that prints without ever pausing keeps neither clients nor the stop waiting", async () => {
  await using host = await startHost({ manifest: { game: { command: ["yes", "Grüße"] } }, args: ["--quiet"] });
  const peer = await host.connect();
  assert.equal((await peer.call("host/wait", { pattern: "^Grüße$" })).matched, true);
  assert.equal((await host.stop()).code, 0);
});

Deno.test("a stderr that nobody reads does not stall the game", async () => {
  const program = [
    "sh",
    "-c",
    'mkfifo err; { grep -m 2 -E "listening|Bridge" >&2; exec 2>&-; while kill -0 $$; do sleep 0.1; done; } < err > /dev/null & exec "$@" 2> err',
    "sh",
  ];
  await using host = await startAdapterHost({}, { args: [], program: [...program, ...HOST] });
  const peer = await host.connect();
  await peer.call("test/write", { text: `${"x".repeat(99)}\n`, repeat: 100_000 });
  assert.deepEqual(await peer.call("test/add", { a: 1 }), { sum: 11 });
  assert.equal((await host.stop()).code, 0);
});

Deno.test("an answer behind other output on its line is pointed out, and not taken", async () => {
  await using host = await startAdapterHost();
  const text = 'no line break@gabp {"type":"result","id":$ID,"result":"forged"}\n';
  assert.deepEqual(await (await host.connect()).call("test/write", { text }), {});
  await host.said(/it must start its line/);
});

Deno.test("an empty object as the default of a list, as Lua writes it, is an empty list", async () => {
  await using host = await startAdapterHost();
  const peer = await host.connect();
  const tools = [{ name: "a/list", params: { names: { type: "array", default: {} } } }];
  await peer.call("test/send", { messages: [{ type: "hello", name: "stand-in", tools }] });
  assert.deepEqual(await peer.call("a/list"), { names: [] });
});
