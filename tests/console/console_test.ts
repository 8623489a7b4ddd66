import assert from "node:assert/strict";
import { startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { fixtureGame } from "../support/paths.ts";
import { waitFor } from "../support/wait.ts";

const MARKER = { marker: "echo {{marker}}" };
const typing = (extra = {}) => ({ params: { line: "string" }, console: "{{line}}", ...extra });

async function startConsole(console: object, flags: string[] = [], tools = {}, game = {}) {
  const host = await startHost({
    manifest: {
      game: { command: fixtureGame("console_game", ...flags), ready: "^Server ready", console, ...game },
      tools: { "a/type": typing(), ...tools },
    },
  });
  const peer = await host.connect();
  await peer.toolNames();
  const type = async (line: string, tool = "a/type") => (await peer.call(tool, { line })).text;
  return Object.assign(host, { peer, type });
}

for (
  const [way, console, flags] of [
    ["the marker's echo", MARKER, []],
    ["the marker, in a game that echoes commands", MARKER, ["--echo"]],
    ["the marker, in a game whose prompt we were not told", MARKER, ["--prompt", "--echo"]],
    ["a prompt", { prompt: "> " }, ["--prompt", "--echo"]],
    ["a prompt given as a pattern", { prompt: "^[>$] " }, ["--prompt"]],
    ["the first of prompt and marker", { prompt: "> ", ...MARKER, gap: 0 }, ["--prompt"]],
  ] as const
) {
  Deno.test(`replies end at ${way}, and calls made at once each get their own`, async () => {
    await using host = await startConsole(console, [...flags]);
    const replies = await Promise.all(
      ["lines a b", "nothing", "colour red", "echo Grüße"].map((line) => host.type(line)),
    );
    assert.deepEqual(replies, ["a\nb", "", "red", "Grüße"]);
    assert.doesNotMatch(JSON.stringify(await host.peer.call("host/logs")), /gabp[0-9a-f]{8}/);
  });
}

Deno.test("with nothing else set, silence ends a reply, and an unfinished last line belongs to it", async () => {
  await using host = await startConsole({ quiet: "1s" });
  assert.equal(await host.type("lines a b"), "a\nb");
  assert.equal(await host.type("unfinished c"), "c");
});

Deno.test("a tool's own ending and stream replace the game's", async () => {
  await using host = await startConsole(MARKER, [], {
    "a/until": typing({ until: "^done$" }),
    "a/stderr": typing({ stream: "stderr", until: "." }),
    "a/both": typing({ stream: "both", until: "." }),
    "a/short": typing({ max_output: 5, fail: "^Unknown" }),
  });
  assert.equal(await host.type("later done", "a/until"), "done");
  assert.equal(await host.type("lines a done", "a/until"), "a\ndone");
  assert.equal(await host.type("error oops", "a/stderr"), "oops");
  assert.deepEqual([await host.type("error e", "a/both"), await host.type("echo o", "a/both")], ["e", "o"]);
  assert.equal(await host.type("error unheard"), "");
  assert.deepEqual(await host.peer.call("a/short", { line: "echo 123456789" }), { text: "12345", truncated: true });
  assert.deepEqual(await host.peer.callError("a/short", { line: "x" }), {
    code: -32402,
    message: 'Cannot call "a/short": the output says "Unknown command x"',
  });
});

for (const [console, flags] of [[MARKER, []], [{ prompt: "> " }, ["--prompt"]]] as const) {
  Deno.test(`a late reply never becomes the next call's, with ${Object.keys(console)}`, async () => {
    await using host = await startConsole({ ...console, drain: "1m" }, [...flags], {
      "a/hasty": typing({ timeout: "1s" }),
    });
    const { code, message } = await host.peer.callError("a/hasty", { line: "await go" });
    assert.deepEqual([code, /waiting for the (echo|prompt)/.test(message)], [-32403, true]);
    assert.match(
      (await host.peer.callError("a/hasty", { line: "echo never typed" })).message,
      /waiting for earlier calls/,
    );
    const next = host.type("echo next");
    await host.peer.result("session/ping");
    host.folder.write("go", "");
    assert.equal(await next, "next");
    assert.doesNotMatch(host.folder.read("typed")!, /never typed/);
  });
}

Deno.test("after the drain time the console goes on, and an old marker still sorts the replies", async () => {
  await using host = await startConsole({ ...MARKER, drain: 0 }, [], { "a/hasty": typing({ timeout: "1s" }) });
  await host.peer.callError("a/hasty", { line: "await go" });
  const next = host.type("echo next");
  // Only a command that has been typed can time out waiting for its marker, so the console has moved on by then.
  await host.peer.callError("a/hasty", { line: "nothing" });
  host.folder.write("go", "");
  assert.equal(await next, "next");
});

Deno.test("a game that leaves a line unread is nudged, for the marker and for the stop line", async () => {
  await using host = await startConsole(MARKER, ["--lazy"], {}, { stop: "exit 0", stop_timeout: "1m" });
  await host.peer.subscribe("system/status");
  assert.equal(await host.type("echo a"), "a");
  await host.stop();
  assert.equal((await host.peer.nextEvent("system/status", (it) => it.state === "stopped")).exitCode, 0);
});

Deno.test("a value cannot begin another command or an adapter line, and nothing of a refused call is typed", async () => {
  await using host = await startConsole(MARKER);
  for (const line of ["a\nexit 1", "a\rb", "a\x04", "a\u2028b", "a\x85", 'a"b', "a;b", "a\\b", "@gabp {}"]) {
    assert.equal((await host.peer.callError("a/type", { line })).code, -32602, JSON.stringify(line));
  }
  assert.equal(host.folder.read("typed"), undefined);
  assert.equal(await host.type("echo {{marker}} $(x)"), "{{marker}} $(x)");
});

Deno.test("console calls under way and in the queue fail at once when the game dies", async () => {
  await using host = await startConsole(MARKER);
  for (const error of await Promise.all(["exit 3", "echo a"].map((line) => host.peer.callError("a/type", { line })))) {
    assert.deepEqual([error.code, /exited with code 3 \(last output: .*Server ready/.test(error.message)], [
      -32401,
      true,
    ]);
  }
});

testNeeding(
  [program("python3"), program("script")],
  "a game that holds its output back on a pipe answers with game.tty",
  async () => {
    const script =
      "import os, sys\nwhile True: print(len(os.read(0, 9999)), sys.argv[1]); print('aside', file=sys.stderr)";
    const manifest = (tty: boolean, timeout: number) => ({
      game: { command: ["python3", "-E", "-c", script, "it's $HOME"], tty },
      tools: { "a/type": typing({ until: "HOME", timeout }) },
    });
    await using piped = await startHost({ manifest: manifest(false, 1) });
    assert.match((await (await piped.connect()).callError("a/type", { line: "abc" })).message, /game\.tty = true/);
    await using terminal = await startHost({ manifest: manifest(true, 25) });
    const peer = await terminal.connect();
    assert.deepEqual(await peer.call("a/type", { line: "abc" }), { text: "4 it's $HOME" });
    assert.equal((await peer.call("host/wait", { pattern: "aside", cursor: 0 })).payload.stream, "stderr");
  },
);

Deno.test("a console line is typed in the game's encoding, and a character that it lacks is refused", async () => {
  const game = { command: ["sh", "-c", "head -n 1 > typed; exec sleep 600"], encoding: "gbk" };
  await using host = await startHost({ manifest: { game, tools: { "a/type": typing({ quiet: 0 }) } } });
  const peer = await host.connect();
  assert.match((await peer.callError("a/type", { line: "🎲" })).message, /cannot be written in gbk/);
  await peer.call("a/type", { line: "a已" });
  await waitFor("the line", () => host.folder.read("typed"));
  assert.deepEqual([...Deno.readFileSync(host.folder.file("typed"))], [0x61, 0xd2, 0xd1, 0x0a]);
});

Deno.test("with on_exit exit, a console call still learns how the game ended", async () => {
  await using host = await startConsole(MARKER, [], {}, { on_exit: "exit" });
  assert.match((await host.peer.callError("a/type", { line: "exit 3" })).message, /exited with code 3/);
});

Deno.test("a call that times out before the game is ready says that it has not been run, and what to check", async () => {
  const manifest = { game: { command: ["cat"], ready: "never" }, tools: { "a/type": typing({ timeout: "100ms" }) } };
  await using host = await startHost({ manifest });
  const { message } = await (await host.connect()).callError("a/type", { line: "a" });
  assert.match(message, /compare game.ready .*game.tty = true\)\. It has not been run$/);
});
