import assert from "node:assert/strict";
import { startAdapterHost } from "../support/adapter_host.ts";
import { startHost } from "../support/host_process.ts";
import { fixtureGame } from "../support/paths.ts";

const texts = (result: { lines: { text: string }[] }) => result.lines.map(({ text }) => text);

Deno.test("game output", async (t) => {
  const events = {
    "player/joined": {
      match: "^\\*\\*\\* (?<name>.+) joined(?: at (?<x>\\d+))?$",
      output_schema: { properties: { x: { type: "integer" } } },
    },
    "mod/crashed": { match: "Exception", attention: "error" },
  };
  const game = { encoding: ["utf-8", "gbk"], env: { KEY: "{{env.KEY}}" } };
  await using host = await startAdapterHost({ events, game }, { args: [], env: { KEY: "s3cr3t-value" } });
  const peer = await host.connect();
  await peer.subscribe("player/joined", "mod/crashed", "system/log", "attention/opened");

  await t.step("reaches patterns as plain text, from both streams, with typed groups", async () => {
    await peer.call("test/write", { text: "\x1b[31m\u200e*** Zoë\x1b[0m joined at 12\r\n" });
    assert.deepEqual(await peer.nextEvent("player/joined"), { name: "Zoë", x: 12 });
    await peer.call("test/write", { text: "*** b joined\n", stream: "stderr" });
    assert.deepEqual(await peer.nextEvent("player/joined"), { name: "b" });
    assert.deepEqual(await peer.nextEvent("system/log", ({ text }) => text.includes("b joined")), {
      stream: "stderr",
      text: "*** b joined",
    });
    await host.said(/^\*\*\* Zoë joined at 12$/m);
  });

  await t.step("is read right where UTF-8 lines are mixed with GBK lines", async () => {
    const { cursor } = await peer.call("host/status");
    await peer.call("test/write", { text: "测试\n", bytes: [0xd2, 0xd1, 10] });
    assert.deepEqual(texts(await peer.call("host/logs", { cursor })), ["测试", "已"]);
  });

  await t.step("cannot forge an event or an adapter line from inside a line, or from stderr", async () => {
    const forged = '@gabp {"type":"attention","summary":"forged"}';
    await peer.call("test/write", {
      text: `<a> \u2028*** x joined\n<a> \r*** x joined\n<a> ${forged}\n \x1b[0m${forged}\n\x1b[0m${forged}\n`,
    });
    await peer.call("test/write", { text: `${forged}\n`, stream: "stderr" });
    await peer.nextEvent("system/log", ({ stream, text }) => stream === "stderr" && text === forged);
    assert.deepEqual([peer.events("player/joined").length, peer.events("attention/opened")], [2, []]);
  });

  await t.step("opens attention by a rule, with repeats folded into one item", async () => {
    await peer.call("test/write", { text: "NullReferenceException\n", repeat: 50 });
    const { attention } = await peer.result("attention/current");
    assert.deepEqual([attention.blocking, attention.sample.length, attention.sample[0].repeatCount], [true, 1, 50]);
    assert.deepEqual([peer.events("attention/opened").length, await peer.nextEvent("mod/crashed")], [1, {
      text: "NullReferenceException",
    }]);
  });

  await t.step("never shows a variable's value or the token in the log, an event or on stderr", async () => {
    await peer.call("test/write", { text: `*** s3cr3t-value joined\ntoken ${host.bridge.token}\n` });
    await host.said(/token \[hidden\]/);
    assert.doesNotMatch(JSON.stringify(peer.messages.filter(({ channel }) => channel)) + host.stderr, /s3cr3t/);
  });
});

Deno.test("without game.encoding, bytes that are not UTF-8 are replaced, and --quiet keeps output off stderr", async () => {
  await using host = await startAdapterHost();
  const peer = await host.connect();
  await peer.call("test/write", { text: "visible only in the log ", bytes: [0xd2, 0xd1, 10] });
  assert.deepEqual(texts(await peer.call("host/logs")), ["visible only in the log \ufffd\ufffd"]);
  await host.stop();
  assert.doesNotMatch(host.stderr, /visible/);
});

Deno.test("a game that is not said to have an adapter is not searched for adapter lines", async () => {
  await using host = await startHost({
    manifest: { game: { command: fixtureGame("adapter_game"), ready: '"type":"state"' } },
  });
  assert.deepEqual(await (await host.connect()).toolNames(), []);
});

Deno.test("a log file is followed through late creation, truncation and rotation, with no game launched", async () => {
  const events = {
    "a/line": { file: "logs/latest.log", match: "^line (?<n>\\w+)" },
    "a/old": { file: "old.log", match: "(?<text>.+)" },
  };
  await using host = await startHost({ manifest: { events }, files: { "old.log": "from before\n" } });
  const { folder } = host;
  const peer = await host.connect();
  await peer.subscribe("a/line", "a/old");
  const append = (text: string, name = "logs/latest.log") => folder.write(name, text, { append: true });
  const next = async () => (await peer.nextEvent("a/line")).n;

  append("new\n", "old.log");
  assert.deepEqual(await peer.nextEvent("a/old"), { text: "new" });
  append("\ufeffline created\r\nline ha");
  assert.equal(await next(), "created");
  append("lves\n");
  assert.equal(await next(), "halves");
  folder.write("logs/latest.log", "line emptied\n");
  assert.equal(await next(), "emptied");
  folder.write("logs/latest.log", "line regrown past its old length\n");
  assert.equal(await next(), "regrown");
  Deno.renameSync(folder.file("logs/latest.log"), folder.file("logs/1.log"));
  append("line last\n", "logs/1.log");
  append("line rotated\n");
  assert.deepEqual([await next(), await next()], ["last", "rotated"]);
  Deno.removeSync(folder.file("logs"), { recursive: true });
  append("line anew\n");
  assert.equal(await next(), "anew");
  assert.equal(peer.events("a/line").length, 7);
  assert.deepEqual((await peer.call("host/logs", { limit: 1 })).lines, [{
    stream: "logs/latest.log",
    text: "line anew",
  }]);
});

Deno.test("a file in game.logs counts as the game's output, for ready and for rules", async () => {
  const game = { command: ["sh", "-c", "echo 'up on 7' > game.log; exec sleep 600"], logs: ["game.log"], ready: "^up" };
  await using host = await startHost({ manifest: { game, events: { "a/up": { match: "^up on (?<port>\\d+)" } } } });
  const peer = await host.connect();
  assert.deepEqual((await peer.call("host/wait", { channel: "a/up", cursor: 0 })).payload, { port: "7" });
  assert.equal((await peer.call("host/status")).game.state, "ready");
});
