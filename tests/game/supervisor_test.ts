import assert from "node:assert/strict";
import { startAdapterHost } from "../support/adapter_host.ts";
import { startHost } from "../support/host_process.ts";
import { fixtureGame } from "../support/paths.ts";
import { isAlive, waitFor, waitUntilGone } from "../support/wait.ts";

const LOADING = { command: fixtureGame("adapter_game", "--wait-for", "go") };

Deno.test("until the game is ready, lists, subscriptions and calls wait for it, and other tools do not", async () => {
  const tools = { "a/shell": { shell: ["echo", "hi"] }, "a/hasty": { game: true, timeout: "100ms" } };
  await using host = await startAdapterHost({ game: LOADING, tools });
  const peer = await host.connect();
  const waiting = Promise.all([
    peer.toolNames(),
    peer.call("test/add", { a: 1 }),
    peer.result("state/get"),
    peer.subscribe("test/tick"),
  ]);
  assert.deepEqual(await peer.call("a/shell"), { text: "hi" });
  assert.match(
    (await peer.callError("a/hasty")).message,
    /timed out after 100ms waiting for the game to be ready.*hello/,
  );
  assert.equal((await peer.call("host/status")).game.state, "starting");
  host.folder.write("go", "");
  const [names, sum] = await waiting;
  assert.deepEqual([names.includes("test/add"), sum], [true, { sum: 11 }]);
});

Deno.test("a game that never gets ready does not hold a list past the timeout", async () => {
  await using host = await startAdapterHost({
    game: LOADING,
    tools: { "a/b": { file: "x" } },
    limits: { timeout: "100ms" },
  });
  assert.deepEqual(await (await host.connect()).toolNames(), ["a/b"]);
});

Deno.test("calls that wait for a game which dies while it starts fail with its last words", async () => {
  const command = ["sh", "-c", "until [ -e go ]; do sleep 0.02; done; echo 'No graphics set' >&2; exit 1"];
  await using host = await startAdapterHost({ game: { command }, tools: { "a/b": { game: true } } });
  const peer = await host.connect();
  const failing = peer.callError("a/b");
  await peer.result("session/ping");
  host.folder.write("go", "");
  assert.match((await failing).message, /exited with code 1 \(last output: "No graphics set"\)/);
});

Deno.test("a manifest's game tool works without a hello", async () => {
  const game = { command: fixtureGame("adapter_game", "--no-hello") };
  await using host = await startHost({
    manifest: { game, tools: { "a/b": { game: true, params: { n: { default: 5 } } } } },
  });
  assert.deepEqual(await (await host.connect()).call("a/b"), { n: 5 });
});

Deno.test("host/game stops, starts and restarts the game while a client stays connected", async () => {
  await using host = await startAdapterHost();
  const peer = await host.connect();
  await peer.subscribe("test/tick");
  const first = (await peer.call("test/env")).pid;
  assert.equal((await peer.call("host/game", { action: "start" })).pid, first);

  assert.equal((await peer.call("host/game", { action: "stop" })).state, "stopped");
  assert.equal(isAlive(first), false);
  assert.match((await peer.callError("test/echo")).message, /has been stopped/);
  assert.equal((await peer.call("host/game", { action: "start" })).state, "ready");

  const held = peer.callError("test/hold");
  const [restarted] = await Promise.all(["restart", "start"].map((action) => peer.call("host/game", { action })));
  assert.equal((await held).code, -32401);
  assert.deepEqual([restarted.launches, restarted.pid], [3, (await peer.call("test/env")).pid]);
  await peer.call("test/burst", { count: 1 });
  assert.deepEqual([peer.events("test/tick").length, await peer.result("attention/current")], [1, { attention: null }]);
});

Deno.test("on_exit restart brings the game back later each time, and a stop calls that off", async () => {
  await using host = await startAdapterHost({ game: { on_exit: "restart" } });
  const peer = await host.connect();
  await peer.subscribe("system/status");
  for (const launches of [2, 3]) {
    await peer.callError("test/exit", { code: 1 });
    await peer.nextEvent("system/status", ({ state }) => state === "exited");
    await peer.nextEvent("system/status", ({ state }) => state === "ready");
    assert.equal((await peer.call("host/status")).game.launches, launches);
  }
  await peer.callError("test/exit", { code: 1 });
  assert.equal((await peer.call("host/game", { action: "stop" })).state, "stopped");
  await host.said(/restarting it in 500ms[^]*restarting it in 1s[^]*restarting it in 2s/);
  const { cursor } = await peer.call("host/status");
  assert.equal(
    (await peer.call("host/wait", { channel: "system/status", pattern: "starting", cursor, timeout: 2.5 })).matched,
    false,
  );
});

for (const [gameCode, hostCode] of [[0, 0], [7, 1]]) {
  Deno.test(`on_exit exit ends the host with ${hostCode} when the game exits with ${gameCode}`, async () => {
    await using host = await startAdapterHost({ game: { on_exit: "exit" } });
    assert.match((await (await host.connect()).callError("test/exit", { code: gameCode })).message, /exited with code/);
    assert.equal((await host.exited).code, hostCode);
    assert.equal(host.folder.read(".config/gabp/bridge.json"), undefined);
  });
}

Deno.test("a killed game is reported by its signal, though its child holds the pipes, and the child is ended", async () => {
  await using host = await startHost({
    manifest: { game: { command: ["sh", "-c", "sleep 600 & echo $! > child; wait"] } },
  });
  const peer = await host.connect();
  await peer.subscribe("system/status");
  const child = Number(await waitFor("the child", () => host.folder.read("child")));
  Deno.kill((await peer.call("host/status")).game.pid, "SIGKILL");
  assert.deepEqual(await peer.nextEvent("system/status"), { event: "game", state: "exited", signal: "SIGKILL" });
  await waitUntilGone(child);
});

Deno.test("a stop that comes during a restart wins", async () => {
  await using host = await startAdapterHost();
  const peer = await host.connect();
  await peer.call("test/echo");
  const [restart, stop] = await Promise.all([
    peer.callError("host/game", { action: "restart" }),
    peer.call("host/game", { action: "stop" }),
  ]);
  assert.match(restart.message, /a later stop has called the start off/);
  assert.deepEqual([stop.state, stop.launches], ["stopped", 1]);
});
