import assert from "node:assert/strict";
import { executable, installExecutable } from "../support/executable.ts";
import { Folder } from "../support/folder.ts";
import { runHost, type RunOptions, startHost } from "../support/host_process.ts";
import { testNeeding } from "../support/needs.ts";
import { freePort, isAlive, waitFor, waitUntilGone } from "../support/wait.ts";

const sh = (script: string) => ["sh", "-c", script];
const NEVER_READY = { command: sh("echo 'Listening on 3979'; exec cat"), ready: "^Done" };

Deno.test("a game is ready when its port accepts a connection", async () => {
  const port = freePort();
  const game = { command: ["sleep", "600"], ready: { port: "{{env.GAME_PORT}}" } };
  const tools = { "a/b": { shell: ["echo", "hi"], needs_game: true, timeout: "300ms" } };
  await using host = await startHost({ manifest: { game, tools }, env: { GAME_PORT: String(port) } });
  const peer = await host.connect();
  assert.match((await peer.callError("a/b")).message, /accepting a TCP connection on port .*It has not been run/);
  using _listener = Deno.listen({ hostname: "127.0.0.1", port });
  assert.equal((await peer.call("host/game", { action: "start" })).state, "ready");
  assert.doesNotMatch(host.stderr, /before the launch/);
  await peer.call("host/game", { action: "restart" });
  await host.said(/\(game\.ready\) is open before the launch/);
});

Deno.test("a game is ready when a call succeeds, which is not audited, and a timeout gives its last failure", async () => {
  const game = { command: ["sleep", "600"], ready: { call: "a/ping", args: { name: "flag" } } };
  const tools = {
    "a/ping": { file: "{{name}}", params: { name: "string" }, tags: ["read-only"], needs_game: true },
    "a/type": { console: "x", timeout: "1s" },
  };
  await using host = await startHost({ manifest: { game, tools, audit: { file: "audit" } } });
  const peer = await host.connect();
  assert.match((await peer.callError("a/type")).message, /a call of "a\/ping" that succeeds.*there is no file/);
  host.folder.write("flag", "");
  assert.equal((await peer.call("host/game", { action: "start" })).state, "ready");
  await host.stop();
  assert.deepEqual(host.folder.read("audit")!.match(/"name":"[^"]*"/g), ['"name":"a/type"', '"name":"host/game"']);
});

Deno.test("needs_game launches the game on demand, and without it a tool launches nothing", async () => {
  const read = { shell: "cat world || echo none" };
  using folder = new Folder();
  const manifest = {
    game: { command: sh("sleep 0.3; echo made > world; echo up; exec sleep 600"), ready: "^up" },
    tools: { "a/plain": read, "a/needy": { ...read, needs_game: true } },
    resources: { "gabp://game/world": { file: "world", needs_game: true } },
  };
  const said = async (...args: string[]) =>
    (await runHost({ folder, manifest, args: [...args, "--manifest", "gabp.json"] })).stdout.trim();
  assert.deepEqual([await said("call", "a/plain"), await said("call", "a/needy")], ["none", "made"]);
  Deno.removeSync(folder.file("world"));
  assert.equal(await said("read", "gabp://game/world"), "made");
});

Deno.test("while ready never matches, a shell tool does not wait, and a console tool times out once", async () => {
  const tools = { "a/shell": { shell: ["echo", "hi"] }, "a/type": { console: "x", timeout: "500ms" } };
  await using host = await startHost({ manifest: { game: NEVER_READY, tools, limits: { timeout: "1h" } } });
  await host.said(/Listening on 3979/);
  const call = (name: string) => runHost({ folder: host.folder, args: ["call", name] });
  assert.equal((await call("a/shell")).stdout, "hi\n");
  assert.match((await call("a/type")).stderr, /after 500ms .*matches \^Done.*last output: "Listening on 3979"/);
});

Deno.test("a call of a tool that a crashed game never announced gives its exit code and last output", async () => {
  const game = { command: sh("echo 'No graphics set' >&2; exit 3"), adapter: true };
  await using host = await startHost({ manifest: { game } });
  const { message } = await (await host.connect()).callError("world/date");
  assert.match(message, /exited with code 3 \(last output: "No graphics set"\)/);
  const { stderr } = await runHost({ manifest: { game }, args: ["call", "world/date", "--manifest", "gabp.json"] });
  assert.match(stderr, /Cannot call "world\/date".*exited with code 3 \(last output: "No graphics set"\)/);
});

const GAME = "echo $$ > pid; trap 'sleep 0.3; echo > saved; exit' TERM; echo up >> log; while :; do sleep 0.05; done";
const LAUNCHERS = {
  "runs it in the background": "sh game.sh &",
  "gives it a session of its own": "setsid -f sh game.sh",
  "forks twice, and clears its environment and streams": "(env -i setsid -f sh game.sh <&- >&- 2>&-) &",
};

async function followsLauncher(launcher: string, options: RunOptions = {}, tty = false) {
  const game = { command: sh(launcher), forks: true, tty, ready: "^up", logs: ["log"] };
  await using host = await startHost({ ...options, manifest: { game }, files: { "game.sh": GAME } });
  const peer = await host.connect();
  const pidOfGame = async () => {
    await peer.call("host/game", { action: "start" });
    const pid = Number(host.folder.read("pid"));
    await waitFor("the game's own id", async () => (await peer.call("host/status")).game.pid === pid);
    return pid;
  };
  const first = await pidOfGame();
  const stopped = await peer.call("host/game", { action: "stop" });
  assert.deepEqual([stopped.exitCode, host.folder.read("saved"), isAlive(first)], [undefined, "\n", false]);

  Deno.kill(await pidOfGame(), "SIGKILL");
  await host.said(/The game has ended/);
  const last = await pidOfGame();
  host.child.kill("SIGKILL");
  await waitUntilGone(last);
}

for (const [how, launcher] of Object.entries(LAUNCHERS)) {
  Deno.test(`with forks, the game lives, stops and dies by itself, where its launcher ${how}`, () =>
    followsLauncher(launcher));
}

Deno.test("with forks, a game in a terminal outlives its launcher", () => followsLauncher("sh game.sh &", {}, true));

testNeeding([executable()], "the executable follows a launcher's daemon, in a terminal of its own", async () => {
  using folder = new Folder();
  const launcher = `ps -o comm= -p $PPID > parent; tty > tty; ${Object.values(LAUNCHERS)[2]} wait`;
  await followsLauncher(launcher, installExecutable(folder), true);
  assert.match(folder.read("parent")! + folder.read("tty"), /^gabp-host\n\/dev\/pts/);
});

for (const launcher of ["sleep 5 &", "setsid -f sleep 5"]) {
  Deno.test(`without forks, the exit of the launcher "${launcher}" names the fix`, async () => {
    const game = { command: sh(launcher), ready: "^up" };
    await using host = await startHost({ manifest: { game, tools: { "a/type": { console: "x" } } } });
    assert.match((await (await host.connect()).callError("a/type")).message, /code 0 .*set game\.forks = true/);
  });
}
