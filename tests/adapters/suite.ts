import assert from "node:assert/strict";
import { defaultBridgePath } from "../../src/gabp/bridge_file.ts";
import { type HostProcess, startHost } from "../support/host_process.ts";
import { testNeeding } from "../support/needs.ts";
import type { Peer } from "../support/peer.ts";
import { waitFor } from "../support/wait.ts";
import { stepsOnAnyLink } from "./any_link.ts";
import { gameFolder, hold, joinGame, type Runtime, startByHand, stateOf } from "./runtime.ts";

const LISTEN = ["--adapter-port", "0"];
const WITH_MCP = ["--mcp-port", "0"];
const FLOOD = 150;

function stepWithStuckHost(t: Deno.TestContext, host: HostProcess, peer: Peer) {
  return t.step("a host that stops reading holds up no frame, and loses no event", async () => {
    await peer.call("test/configure", { paused: false, flood: FLOOD });
    host.child.kill("SIGSTOP");
    try {
      host.folder.write("flood", "");
      await waitFor("the game to get through its flood", () => host.folder.read("flooded") !== undefined);
    } finally {
      host.child.kill("SIGCONT");
    }
    await peer.nextEvent("test/happened", ({ index }) => index === FLOOD - 1);
    const indexes = peer.events("test/happened").map(({ payload }) => payload.index).slice(-FLOOD);
    assert.deepEqual(indexes, [...Array(FLOOD).keys()]);
  });
}

/** The one suite that every adapter passes. */
export function testAdapter(runtime: Runtime) {
  const test = (name: string, body: (t: Deno.TestContext) => unknown) =>
    testNeeding(runtime.needs, `${runtime.name}: ${name}`, body);
  const game = { command: runtime.command, adapter: true };

  test("a launched game is served over the socket", async (t) => {
    using folder = await gameFolder(runtime);
    await using host = await startHost({ folder, args: WITH_MCP, manifest: { game, adapters: { port: 0 } } });
    const peer = await joinGame(host);
    await stepsOnAnyLink(t, runtime, host, peer);

    await t.step("nothing runs while the game does not poll, and what timed out meanwhile never runs", async () => {
      const { count } = await peer.call("test/count");
      await peer.call("test/configure", { paused: true, flood: 0 });
      await peer.callError("test/hasty");
      // By this second timeout, the first call's cancellation has long been written.
      await peer.callError("test/hasty");
      await peer.call("host/status");
      const waiting = peer.call("test/count");
      folder.write("resume", "");
      assert.deepEqual(await waiting, { count: count + 1, inPoll: true });
    });

    await stepWithStuckHost(t, host, peer);
  });

  test("a game started by hand runs alone, and finds each host that comes", async (t) => {
    using folder = await gameFolder(runtime);
    // A host that was killed leaves its bridge file. Nothing listens on the near end of a connection of our own.
    using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    using reserved = await Deno.connect({ hostname: "127.0.0.1", port: listener.addr.port });
    const metadata = { adapterPort: reserved.localAddr.port, adapterToken: "stale" };
    const stale = folder.write(defaultBridgePath(Deno.build.os, () => "."), JSON.stringify({ metadata }));
    await using alone = startByHand(runtime, folder);
    await alone.said(/twenty frames/);
    Deno.removeSync(stale);

    await t.step("it finds port and token in the bridge file", async () => {
      await using host = await startHost({ folder, args: LISTEN });
      const peer = await joinGame(host);
      await hold(peer);
      assert.equal((await peer.result("attention/current", {})).attention.summary, "raised before any host");
      await peer.call("test/tell", { channel: "test/fresh", value: "kept" });
      await host.stop("SIGKILL");
    });

    await t.step("the next host gets its hello and its state, and no answer meant for the last", async () => {
      await using host = await startHost({ folder, args: LISTEN });
      const peer = await joinGame(host);
      await waitFor("all state", async () => (await stateOf(peer)).told === "kept");
      await peer.subscribe("test/fresh");
      // This is request 1, as was the one that the game still holds.
      const taskId = await hold(peer);
      assert.equal(await peer.call("test/release", { value: "stale" }), true);
      assert.equal(await peer.call("test/release", { value: "fresh" }), false);
      assert.equal((await peer.call("host/task", { taskId, wait: 20 })).result, "fresh");

      folder.write("quit", "");
      assert.equal((await alone.exited).code, 0);
    });
    assert.doesNotMatch(alone.stdout + alone.stderr, /gabp|SCRIPT ERROR|exception/i);
  });

  test("a wrong token is reported once, and the game gets in when a host has that token", async () => {
    using folder = await gameFolder(runtime);
    const args = [...LISTEN, "--bridge-file", folder.file("elsewhere.json")];
    await using refusing = await startHost({ folder, args });
    const env = { GABP_ADAPTER_TOKEN: "a token of its own" };
    await using alone = startByHand(runtime, folder, { ...env, FIXTURE_BRIDGE: folder.file("elsewhere.json") });
    await alone.said(/gabp: Refused the connection: its token/);
    assert.deepEqual(await (await refusing.connect()).toolNames(), []);
    await refusing.stop();

    await using host = await startHost({ folder, args, env });
    const peer = await joinGame(host);
    assert.equal((await peer.call("test/count")).count, 1);
    assert.equal(alone.stderr.match(/Refused/g)!.length, 1);
  });

  if (!runtime.hasStdio) {
    return test("a manifest without adapters.port is answered with the fix", async () => {
      using folder = await gameFolder(runtime);
      await using host = await startHost({ folder, manifest: { game } });
      await host.said(/add \[adapters\] with port = 0/);
    });
  }

  test("a launched game is served over stdio", async (t) => {
    using folder = await gameFolder(runtime);
    // Python takes the encoding of stdout from here, as it takes the code page on Windows.
    const env = { PYTHONIOENCODING: "cp1252", LC_ALL: "C" };
    await using host = await startHost({ folder, args: WITH_MCP, manifest: { game: { ...game, env } } });
    const peer = await joinGame(host);
    await stepsOnAnyLink(t, runtime, host, peer);
    if (runtime.queuesStdout) await stepWithStuckHost(t, host, peer);
  });

  async function runOnInput(input: string, env: Record<string, string>) {
    using folder = await gameFolder(runtime);
    await using alone = startByHand(runtime, folder, { FIXTURE_TYPING: "1", ...env }, true);
    await new Response(input).body!.pipeTo(alone.child.stdin);
    const stdout = await new Response(alone.child.stdout).text();
    assert.equal((await alone.exited).code, 0, alone.stderr);
    return { stdout, typed: alone.stderr.match(/typed [^\n]*/g) };
  }

  test("stdio copes with CRLF, bad lines and escapes, and its end ends the game", async () => {
    const args = String.raw`{"text":"\ud83c\udfb2\u00fc\u6d4b\/"}`;
    const call = `@gabp {"type":"call","id":1,"name":"test/echo","arguments":${args}}`;
    const input = `@gabp not JSON\n@gabp 7\n@gabp null\n${call}\r\nnorth\r\n`;
    const { stdout, typed } = await runOnInput(input, { GABP_ADAPTER_STDIO: "1" });
    const answer = stdout.trimEnd().split("\n").at(-1)!;
    assert.equal(JSON.parse(answer.slice("@gabp ".length)).result.text, "🎲ü测/");
    assert.deepEqual(typed, ["typed north"]);
  });

  test("a host that vanishes from stdio ends the game's loop, and does not crash it", async () => {
    using folder = await gameFolder(runtime);
    await using alone = startByHand(runtime, folder, { GABP_ADAPTER_STDIO: "1" }, true);
    const output = alone.child.stdout.getReader();
    await output.read();
    await output.cancel();
    const call = `@gabp {"type":"call","id":1,"name":"test/echo","arguments":{}}\n`;
    await new Response(call).body!.pipeTo(alone.child.stdin);
    assert.equal((await alone.exited).code, 0, alone.stderr);
  });

  test("a console game started by hand gets its typed lines, and prints no adapter line", async () => {
    assert.deepEqual(await runOnInput("north\n", {}), { stdout: "", typed: ["typed north"] });
  });
}
