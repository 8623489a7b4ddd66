import assert from "node:assert/strict";
import { startAdapterHost } from "../support/adapter_host.ts";
import type { Folder } from "../support/folder.ts";
import { startHost } from "../support/host_process.ts";
import { fixtureGame } from "../support/paths.ts";
import { Peer, request } from "../support/peer.ts";
import { isAlive, waitFor, waitUntilGone } from "../support/wait.ts";

/** A game that starts a child and a child in a session of its own, and then runs `rest`. */
const family = (
  rest: string,
  setup = ":",
) => ["sh", "-c", `${setup}; sleep 600 & a=$!; setsid sleep 600 & echo $$ $a $! > pids; ${rest}`];
const pidsIn = async (folder: Folder, name = "pids") =>
  (await waitFor(name, () => folder.read(name)?.trim())).split(" ").map(Number);

for (const signal of ["SIGTERM", "SIGINT"] as const) {
  Deno.test(`${signal} types the stop line, and leaves no process, socket or bridge file`, async () => {
    const game = { command: family("read line; echo $line > heard"), stop: "quit now" };
    const tools = { "a/detach": { shell: "sleep 600 & echo $! > detached" } };
    await using host = await startHost({ manifest: { game, tools } });
    await (await host.connect()).call("a/detach");
    const pids = [...await pidsIn(host.folder), ...await pidsIn(host.folder, "detached")];
    assert.deepEqual(pids.map(isAlive), [true, true, true, true]);
    assert.equal((await host.stop(signal)).code, 0);
    assert.deepEqual([host.folder.read("heard"), pids.filter(isAlive)], ["quit now\n", []]);
    assert.equal(host.folder.read(".config/gabp/bridge.json"), undefined);
    await assert.rejects(Peer.connect(host.port), Deno.errors.ConnectionRefused);
  });
}

Deno.test("a game that ignores the stop line gets SIGTERM, and one that ignores that too is killed", async () => {
  const command = family("while :; do sleep 0.05; done", "trap 'echo term >> heard' TERM");
  await using host = await startHost({ manifest: { game: { command, stop: "quit", stop_timeout: 2 } } });
  const pids = await pidsIn(host.folder);
  await host.stop();
  assert.deepEqual([host.folder.read("heard"), pids.filter(isAlive)], ["term\n", []]);
});

Deno.test("another Ctrl-C does not wait for a game that takes its time", async () => {
  await using host = await startHost({
    manifest: { game: { command: family("wait"), stop: "quit", stop_timeout: "1h" } },
  });
  const pids = await pidsIn(host.folder);
  await waitFor("the game's end", () => (host.stop("SIGINT"), !pids.some(isAlive)));
  await host.exited;
});

Deno.test("every open request is answered once when the host stops", async () => {
  const tools = { "a/slow": { shell: "echo $$ > pids; sleep 600", concurrency: 1 } };
  await using host = await startAdapterHost({ tools });
  const peer = await host.connect();
  await peer.subscribe("system/log");
  const calls = ["a/slow", "a/slow", "test/hold"].map((name) => peer.callError(name));
  calls.push(peer.callError("host/wait", { pattern: "never" }));
  await peer.nextEvent("system/log", ({ text }) => text === "holding 1");
  const pids = await pidsIn(host.folder);
  await host.stop();
  for (const { code, message } of await Promise.all(calls)) {
    assert.deepEqual([code, message.endsWith("the host is stopping")], [-32401, true]);
  }
  assert.deepEqual(pids.filter(isAlive), []);
});

for (const tty of [false, true]) {
  Deno.test(`after SIGKILL a stubborn game${tty ? " in a terminal" : ""} goes too, and the next start copes with what is left`, async () => {
    const command = ["sh", "-c", "trap '' TERM HUP; sleep 600 & echo $$ $! > pids; wait"];
    await using first = await startHost({ manifest: { game: { command, tty } }, args: ["--pipe", "gabp.sock"] });
    const pids = await pidsIn(first.folder);
    first.child.kill("SIGKILL");
    await waitUntilGone(...pids);
    assert.ok(Deno.lstatSync(first.folder.file("gabp.sock")).isSocket);

    await using second = await startHost({ folder: first.folder, manifest: {}, args: ["--pipe", "gabp.sock"] });
    assert.match(second.stderr, /bridge\.json\n/);
    assert.deepEqual(await (await second.connect()).result("session/ping"), {});
  });
}

Deno.test("on stdio only protocol is on stdout, and the end of input answers, exits and leaves nothing running", async () => {
  await using host = await startHost({ ownsStdio: true, args: ["--stdio", "--", ...fixtureGame("adapter_game")] });
  const peer = host.watch(new Peer(host.child.stdout, host.child.stdin));
  assert.deepEqual(host.bridge.transport, { type: "stdio" });
  await peer.hello(host.bridge.token);
  const { pid } = await peer.call("test/env");
  await peer.call("test/write", { text: "chatter\n" });
  const [quick, held] = ["test/echo", "test/hold"].map((name) => peer.send(request("tools/call", { name })));
  await peer.endInput();
  assert.deepEqual([(await quick).result, (await held).error.code], [{}, -32401]);
  assert.equal((await host.exited).code, 0);
  assert.deepEqual([isAlive(pid), host.stderr.includes("chatter\n")], [false, true]);
});
