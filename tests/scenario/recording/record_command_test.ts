// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { parse } from "smol-toml";
import { settlesWithin } from "../../../src/system/delay.ts";
import { commandsIn } from "../../cli/client_runs.ts";
import { Agent, GAME } from "../../mcp/agent.ts";
import { Folder } from "../../support/folder.ts";
import { HostProcess, startHost } from "../../support/host_process.ts";
import { HOST } from "../../support/paths.ts";
import { waitFor } from "../../support/wait.ts";

const FILE = "play.test.toml";
const stepsIn = (folder: Folder): any[] => JSON.parse(JSON.stringify(parse(folder.read(FILE) ?? "").steps ?? []));
const written = (folder: Folder, count: number) => waitFor(`${count} steps`, () => stepsIn(folder).length >= count);

async function recorder({ folder }: HostProcess, ...flags: string[]) {
  const process = commandsIn(folder).start("record", FILE, ...flags);
  await process.said(/Recording to/);
  return process;
}

Deno.test("record writes the calls of every front end until Ctrl-C, and says how to replay them", async () => {
  await using host = await startHost({ manifest: { game: GAME }, args: ["--mcp-port", "0"] });
  await using record = await recorder(host);
  await using agent = await Agent.overHttp(host);
  await (await host.connect()).call("test/add", { a: 1 });
  await agent.call("test_burst", { count: 1 });
  await commandsIn(host.folder).ok("read", "gabp://game/motd");
  assert.equal((await record.stop("SIGINT")).code, 0);
  assert.match(record.stderr, /Wrote 4 steps to play.test.toml.*\n.* test play.test.toml\n/);
  assert.equal(
    host.folder.read(FILE)!.replace(/^#.*\n/gm, ""),
    `name = "play"

[[steps]]
call = "test/add"
args = { a = 1 }
expect = { sum = 11 }

[[steps]]
call = "test/burst"
args = { count = 1 }

[[steps]]
wait = "test/tick"
expect = { n = 0, padding = "" }

[[steps]]
read = "gabp://game/motd"
expect = { text = "Welcome" }
`,
  );
});

Deno.test("the steps so far stay when the recorder or the host is killed", async () => {
  for (const victim of ["recorder", "host"]) {
    await using host = await startHost({ manifest: { game: GAME } });
    await using record = await recorder(host);
    const peer = await host.connect();
    for (const a of [1, 2, 3]) await peer.call("test/add", { a });
    await written(host.folder, 3);
    await (victim === "host" ? host : record).stop("SIGKILL");
    const { code } = await record.exited;
    assert.deepEqual(stepsIn(host.folder).map((step) => step.expect.sum), [11, 12, 13]);
    if (victim === "host") {
      assert.match(`${code} ${record.stderr}`, /^1 [^]*connection to the host was lost[^]*Wrote 3 steps/);
    }
  }
});

Deno.test("a host that is killed right after an answer has lost no step", async () => {
  for (const atOnce of [1, 10]) {
    await using host = await startHost({ manifest: { game: GAME } });
    await using record = await recorder(host);
    const peer = await host.connect();
    for (let done = 0; done < 30; done += atOnce) {
      await Promise.all(Array.from({ length: atOnce }, (_, a) => peer.call("test/add", { a })));
    }
    await host.stop("SIGKILL");
    await record.exited;
    assert.equal(stepsIn(host.folder).length, 30);
  }
});

Deno.test("the call that crashes the game is kept, and so is one that the host's stop cuts off", async () => {
  await using host = await startHost({ manifest: { game: GAME, tools: { "a/slow": { shell: ["sleep", "60"] } } } });
  await using record = await recorder(host);
  const peer = await host.connect();
  const slow = peer.callError("a/slow");
  await peer.callError("test/exit", { code: 3 });
  await host.stop();
  await slow;
  assert.equal((await record.exited).code, 0);
  const [crash, open] = stepsIn(host.folder);
  assert.deepEqual([crash.call, crash.error, open], ["test/exit", undefined, { call: "a/slow" }]);
  assert.match(host.folder.read(FILE)!, /# The game crashed here \(code 3\)/);
});

Deno.test("a file is replaced only with --force, and then only once there is a step", async () => {
  await using host = await startHost({ manifest: { game: GAME } });
  const mine = `# mine\n${"# and long\n".repeat(100)}`;
  host.folder.write(FILE, mine);
  const { fails } = commandsIn(host.folder);
  await fails(2, /play.test.toml exists: name a new file, or add --force/, "record", FILE);
  await fails(2, /There is no folder nowhere/, "record", `nowhere/${FILE}`);
  await fails(2, /A recording is TOML: name it a.test.toml/, "record", "a.test.json");
  await using idle = await recorder(host, "--force");
  await idle.stop("SIGINT");
  assert.equal(host.folder.read(FILE), mine);
  await using busy = await recorder(host, "--force");
  await (await host.connect()).call("test/add", { a: 1 });
  await busy.stop("SIGINT");
  assert.equal(stepsIn(host.folder).length, 1);
  assert.doesNotMatch(host.folder.read(FILE)!, /and long/);
});

Deno.test("a second Ctrl-C leaves the draft, and no copy of the file that it has replaced", async () => {
  await using host = await startHost({ manifest: { game: GAME }, files: { [FILE]: "# mine" } });
  await using record = await recorder(host, "--force");
  await (await host.connect()).call("test/add", { a: 1 });
  await written(host.folder, 1);
  // A host that stands still cannot finish the recording first.
  host.child.kill("SIGSTOP");
  try {
    record.child.kill("SIGINT");
    await record.said(/Another Ctrl-C/);
    await waitFor("the end", () => settlesWithin(record.stop("SIGINT"), 500));
  } finally {
    host.child.kill("SIGCONT");
  }
  assert.deepEqual(readdirSync(host.folder.path).filter((name) => name.includes(FILE)), [FILE]);
  assert.equal(stepsIn(host.folder).length, 1);
});

Deno.test("a recording with no step, or with no host, leaves no file", async () => {
  using empty = new Folder();
  await commandsIn(empty).fails(1, /No host is running/, "record", FILE);
  await using host = await startHost({ manifest: { game: GAME } });
  await using record = await recorder(host);
  await record.stop("SIGINT");
  assert.match(record.stderr, /No steps were recorded/);
  await using killed = await recorder(host);
  await killed.stop("SIGKILL");
  assert.deepEqual([empty.read(FILE), host.folder.read(FILE)], [undefined, undefined]);
});

Deno.test("when the file can take no more, it keeps its whole steps", async () => {
  await using host = await startHost({ manifest: { game: GAME } });
  const program = ["bash", "-c", `trap '' XFSZ; ulimit -f 2048; exec "$@"`, "bash", ...HOST];
  await using record = new HostProcess({ folder: host.folder, program, args: ["record", FILE] });
  await record.said(/Recording to/);
  const peer = await host.connect();
  await peer.call("test/add", { a: 1 });
  await written(host.folder, 1);
  await peer.call("test/echo", { text: "x".repeat(3_000_000) });
  assert.equal((await record.exited).code, 1);
  assert.match(record.stderr, /Cannot write play.test.toml[^]*Wrote 1 step /);
  assert.equal(stepsIn(host.folder).length, 1);
});

Deno.test("a wait that ran out is recorded where it let a paused game run", async () => {
  const game = {
    command: ["sh", "-c", "echo go; read key; sleep 1; echo later; read key"],
    stop: { signal: "SIGTERM" },
  };
  await using host = await startHost({
    manifest: { game, screen: { kind: "terminal", pause: true } },
    args: ["serve"],
  });
  const peer = await host.connect();
  await peer.call("screen/look");
  await using record = await recorder(host);
  await peer.call("screen/press", { keys: ["Enter"], look: false });
  await peer.call("host/wait", { pattern: "never", cursor: 1, timeout: 2 });
  assert.match((await peer.call("screen/look")).text, /later/);
  await written(host.folder, 3);
  await record.stop("SIGINT");
  assert.deepEqual(stepsIn(host.folder).find(({ call }) => call === "host/wait")!.args, {
    pattern: "never",
    timeout: 2,
  });
  await peer.call("host/game", { action: "restart" });
  await commandsIn(host.folder).ok("test", FILE, "--bridge-file", (await host.said(/Bridge file: (.*)\n/))[1]);
});
