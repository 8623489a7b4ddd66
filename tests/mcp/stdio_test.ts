import assert from "node:assert/strict";
import { Folder } from "../support/folder.ts";
import { HostProcess, runHost, startHost } from "../support/host_process.ts";
import { freePort, isAlive, waitFor } from "../support/wait.ts";
import { Agent, ERAS, GAME, INITIALIZE } from "./agent.ts";

const BRIDGE = ".config/gabp/bridge.json";
const NOTE = { description: "Read the note.", file: "note.txt" };
const gamePid = async (agent: Agent) => (await agent.call("test_env")).pid;

/** Runs `gabp-host mcp` on these lines and the end of its input. */
async function pipeThrough(manifest: object, lines: string[]) {
  await using host = new HostProcess({ manifest, args: ["mcp"], ownsStdio: true });
  const output = new Response(host.child.stdout).text();
  await new Blob(lines.map((line) => `${line}\n`)).stream().pipeTo(host.child.stdin).catch(() => {});
  const { code } = await host.exited;
  return { code, stderr: host.stderr, answers: (await output).split("\n").slice(0, -1).map((it) => JSON.parse(it)) };
}

for (const era of ERAS) {
  Deno.test(`a ${era} client's opening launches no game, and the first request that needs it does`, async () => {
    await using agent = await Agent.onStdio({ manifest: { game: GAME } }, { era });
    await agent.client.listPrompts();
    agent.process.bridge = JSON.parse(agent.process.folder.read(BRIDGE)!);
    const { game } = await (await agent.process.connect()).call("host/status");
    assert.deepEqual([game.state, game.launches], ["idle", 0]);
    assert.ok((await agent.toolNames()).includes("test_add"));
  });
}

Deno.test("listing launches no game that announces nothing", async () => {
  await using agent = await Agent.onStdio({ manifest: { game: { command: ["cat"] }, tools: { "note/read": NOTE } } });
  await Promise.all([agent.toolNames(), agent.client.listResources(), agent.client.listResourceTemplates()]);
  assert.equal((await agent.call("host_status")).game.launches, 0);
});

Deno.test("game output never reaches stdout, and the end of input leaves nothing running", async () => {
  await using agent = await Agent.onStdio({ manifest: { game: GAME } });
  await agent.client.setLoggingLevel("emergency");
  await agent.call("test_write", { text: "a debug line\n" });
  await agent.process.said(/a debug line/);
  const pid = await gamePid(agent);
  assert.equal((await agent.endInput()).code, 0);
  assert.doesNotMatch(agent.received, /a debug line/);
  assert.equal(isAlive(pid), false);
  assert.deepEqual([...Deno.readDirSync(agent.process.folder.file(".config/gabp"))], []);
});

Deno.test("requests that are piped in get their answers, whatever else is among them", async () => {
  const call = { jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "slow_one" } };
  const { code, answers, stderr } = await pipeThrough(
    { tools: { "slow/one": { description: "Slow.", shell: ["sleep", "600"], timeout: 900 } } },
    [JSON.stringify(INITIALIZE), "not JSON", `{"hello":1}`, JSON.stringify(call)],
  );
  assert.equal(code, 0);
  assert.deepEqual(answers.map(({ id }) => id), [0, 1]);
  assert.equal(answers[0].result.protocolVersion, "2025-06-18");
  assert.match(answers[1].result.content[0].text, /the host is stopping/);
  assert.match(stderr, /ignored a line that is not a JSON-RPC message/);
});

Deno.test("a message past the limit is refused with the cause, and the next one is answered", async () => {
  const lines = ["x".repeat(70_000), JSON.stringify(INITIALIZE)];
  const { code, answers: [refusal, next] } = await pipeThrough({ limits: { message_size: "64KiB" } }, lines);
  assert.deepEqual([code, refusal.error.code, next.id], [0, -32600, INITIALIZE.id]);
  assert.match(refusal.error.message, /longer than 65536 bytes \(limits.message_size\)/);
});

Deno.test("many requests at once are not taken for one long message", async () => {
  const pings = Array.from({ length: 3000 }, (_, id) => JSON.stringify({ jsonrpc: "2.0", id: id + 1, method: "ping" }));
  const { code, answers } = await pipeThrough({ limits: { message_size: "2KiB" } }, [
    JSON.stringify(INITIALIZE),
    ...pings,
  ]);
  assert.deepEqual([code, answers.length], [0, 3001]);
});

Deno.test("a clash of names in a manifest stops MCP at the start, and names both", async () => {
  const manifest = { game: { command: ["touch", "launched"] }, tools: { "a/b_c": NOTE, "a_b/c": NOTE } };
  for (const args of [["mcp"], ["serve", "--mcp-port", "0"]]) {
    using folder = new Folder();
    const { code, stdout, stderr } = await runHost({ manifest, folder, args });
    assert.deepEqual([code, stdout, folder.read("launched"), folder.read(BRIDGE)], [2, "", undefined, undefined]);
    assert.match(stderr, /"a\/b_c" and "a_b\/c" have the same name in MCP, "a_b_c"/);
  }
});

Deno.test("an adapter's clash takes only those tools out, and a long name is cut and still works", async () => {
  await using agent = await Agent.onStdio({ manifest: { game: GAME } });
  const long = `world/${"x".repeat(70)}`;
  const tools = ["a/b_c", "a_b/c", long].map((name) => ({ name, description: "A tool." }));
  await agent.call("test_send", { messages: [{ type: "hello", name: "stand-in", tools }] });
  const [short, ...others] = (await agent.toolNames()).filter((name) => !name.startsWith("host_"));
  assert.deepEqual([short.length, others], [64, []]);
  assert.deepEqual(await agent.call(short, { n: 1 }), { n: 1 });
  assert.match(await agent.failure("a_b_c"), /"a\/b_c" and "a_b\/c"/);
  await agent.process.said(new RegExp(`"${long}" is "${short}" in MCP`));
});

Deno.test("the game outlives an agent that attached to its host", async () => {
  await using host = await startHost({ manifest: { game: GAME } });
  await using agent = await Agent.onStdio({ folder: host.folder });
  const pid = await gamePid(agent);
  assert.equal((await agent.endInput()).code, 0);
  assert.equal((await (await host.connect()).call("test/env")).pid, pid);
});

Deno.test("agents that start together share one game", async () => {
  using folder = new Folder({ "gabp.json": JSON.stringify({ game: GAME }) });
  await using stack = new AsyncDisposableStack();
  const agents = await Promise.all([1, 2, 3].map(async () => stack.use(await Agent.onStdio({ folder }))));
  assert.equal(new Set(await Promise.all(agents.map(gamePid))).size, 1);
});

Deno.test("an agent that attached to a throwaway copy carries on when the copy exits", async () => {
  await using probe = await Agent.onStdio({ manifest: { game: GAME, server: { port: freePort() } } });
  await using agent = await Agent.onStdio({ folder: probe.process.folder });
  await agent.process.said(/attached to/);
  const [names] = await Promise.all([agent.toolNames(), probe.endInput()]);
  assert.ok(names.includes("host_status"));
  assert.deepEqual(await agent.call("test_add", { a: 1 }), { sum: 11 });
  assert.equal(JSON.parse(probe.process.folder.read(BRIDGE)!).metadata.pid, agent.process.child.pid);
  const pid = await gamePid(agent);
  assert.equal((await agent.endInput()).code, 0);
  assert.equal(isAlive(pid), false);
});

Deno.test("an attached agent follows a host that is restarted, instead of taking its place", async () => {
  await using first = await startHost({ manifest: { game: GAME } });
  await using agent = await Agent.onStdio({ folder: first.folder });
  await first.stop();
  await using second = await startHost({ folder: first.folder });
  await agent.process.said(new RegExp(`attached to 127.0.0.1:${second.port}`));
  assert.equal(await gamePid(agent), (await (await second.connect()).call("test/env")).pid);
});

for (const way of ["--port", "--pipe", "--bridge-file"]) {
  Deno.test(`${way} fronts a server that comes late and restarts twice`, async () => {
    using folder = new Folder({ "gabp.json": JSON.stringify({ game: GAME }) });
    const args = [way, way === "--port" ? String(freePort()) : folder.file("way")];
    const env: Record<string, string> = way === "--bridge-file" ? {} : { GABP_TOKEN: "t".repeat(32) };
    await using agent = await Agent.onStdio({ args, env });
    assert.deepEqual(await agent.toolNames(), []);
    for (const round of [1, 2, 3]) {
      assert.match(await agent.failure("test_add", { a: 1 }), /cannot be reached now/);
      agent.notifications.length = 0;
      await using host = await startHost({ folder, args, env });
      await agent.notified("tools/list_changed");
      await agent.call("test_write", { text: `round ${round}\n` });
      await agent.notified("message", ({ data }) => data === `round ${round}`);
      const held = agent.failure("test_hold");
      await host.said(/holding 1/);
      await host.stop();
      assert.match(await held, /the host is stopping/);
      await waitFor("the loss", () => agent.process.stderr.split("Lost ").length > round);
      assert.ok((await agent.toolNames()).includes("host_status"));
    }
  });
}

Deno.test("what no waiting would mend ends the command with the cause", async () => {
  await using host = await startHost({ manifest: { server: { port: freePort() } } });
  const cases: [string[], Record<string, string>, number, RegExp][] = [
    [["--port", String(host.port)], {}, 1, /set GABP_TOKEN/],
    [["--port", String(host.port)], { GABP_TOKEN: "wrong" }, 1, /token is wrong/],
    [["--port", String(host.port), "--manifest", "gabp.json"], {}, 2, /cannot be used together/],
    [["--manifest", host.folder.file("gabp.json")], {}, 1, /Choose another with server.port/],
    [[], {}, 2, /There is no gabp.toml/],
  ];
  await Promise.all(cases.map(async ([args, env, code, message]) => {
    const outcome = await runHost({ args: ["mcp", ...args], env });
    assert.deepEqual([outcome.code, outcome.stdout], [code, ""]);
    assert.match(outcome.stderr, message);
  }));
});

Deno.test("a call whose host is killed says that it may have run, and the agent takes over", async () => {
  await using host = await startHost({ manifest: { game: GAME } });
  await using agent = await Agent.onStdio({ folder: host.folder });
  const held = agent.failure("test_hold");
  await host.said(/holding 1/);
  await host.stop("SIGKILL");
  assert.match(await held, /may have run/);
  assert.deepEqual(await agent.call("test_release"), { released: 0 });
});

Deno.test("a client that does not read holds nobody up, and is told how much output it has missed", async () => {
  const manifest = { game: GAME, limits: { subscriber_backlog: "1MiB" } };
  await using host = new HostProcess({ manifest, args: ["mcp", "--quiet"], ownsStdio: true });
  const input = host.child.stdin.getWriter();
  const output = host.child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  await input.write(new TextEncoder().encode(`${JSON.stringify(INITIALIZE)}\n`));
  await output.read();
  host.bridge = JSON.parse(host.folder.read(BRIDGE)!);
  const peer = await host.connect();
  await peer.call("test/write", { text: `${"x".repeat(10_000)}\n`, repeat: 1000 });

  let text = "";
  const reading = (async () => {
    for (let next = await output.read(); !next.done; next = await output.read()) text += next.value;
  })();
  await waitFor("the count", async () => {
    await peer.call("test/write", { text: "later\n" });
    return /\d+ lines of game output not sent/.test(text);
  });
  assert.ok(text.length < 5_000_000);
  await input.close();
  await reading;
});

Deno.test("a flood of game output costs an attached agent some lines, and no answer", async () => {
  await using host = await startHost({ manifest: { game: GAME }, args: ["--quiet"] });
  await using agent = await Agent.onStdio({ folder: host.folder });
  assert.deepEqual(await agent.call("test_write", { text: "a line\n", repeat: 1_000_000 }), {});
  await agent.notified("message", ({ data }) => /more than 2000 lines a second/.test(data));
  await waitFor("the log to go on", async () => {
    await agent.call("test_write", { text: "later\n" });
    return agent.notifications.some(({ params }) => params?.data === "later");
  });
});
