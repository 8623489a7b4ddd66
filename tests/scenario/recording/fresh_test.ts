// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { parse } from "smol-toml";
import { commandsIn } from "../../cli/client_runs.ts";
import { type HostProcess, startHost } from "../../support/host_process.ts";
import { waitFor } from "../../support/wait.ts";

const FILE = "play.test.toml";
/** It lists the home of each launch, and adds each line of input to its save. */
const SCRIPT = `echo "$HOME" >> homes; [ -e broken ] && [ ! -e "$HOME/save" ] && exit 3
echo "Saves: $(($(cat "$HOME/save" 2>/dev/null | wc -l)))"; echo Ready
while read line; do echo "$line" >> "$HOME/save"; echo "Saved the game"; done`;
const GAME = { command: ["sh", "-c", SCRIPT], stop: { signal: "SIGTERM" }, ready: "Ready" };
const TOOLS = { "game/save": { console: "mine", until: "Saved" } };
const MANIFEST = { game: GAME, tools: TOOLS };

async function playing(manifest: object = MANIFEST, env: Record<string, string> = {}) {
  const host = await startHost({ manifest, files: { save: "old\n" }, env });
  await host.said(/game is ready/);
  return host;
}
const homes = ({ folder }: HostProcess): string[] => folder.read("homes")!.trim().split("\n");

async function assertBack(host: HostProcess) {
  await waitFor("the user's own home", () => homes(host).length > 2 && homes(host).at(-1) === host.folder.path);
  assert.equal(host.folder.read("save"), "old\n");
  assert.ok(!existsSync(homes(host)[1]));
  await (await host.connect()).call("game/save");
  assert.equal(host.folder.read("save"), "old\nmine\n");
}

async function recorder(host: HostProcess, ...flags: string[]) {
  const process = commandsIn(host.folder).start("record", FILE, ...flags);
  await process.said(/Recording to/);
  return process;
}

Deno.test("a fresh recording is on a private profile, also after a reload and a restart", async () => {
  await using host = await playing();
  const peer = await host.connect();
  assert.deepEqual(await peer.call("host/record", { action: "start", fresh: true }), { recording: true });
  await peer.call("game/save");
  host.writeManifest({ game: GAME, tools: { ...TOOLS, "game/more": TOOLS["game/save"] } });
  await host.said(/eloaded/);
  await peer.call("host/game", { action: "restart" });
  await peer.call("game/more");
  assert.equal(Deno.readTextFileSync(`${homes(host).at(-1)}/save`), "mine\nmine\n");
  await peer.call("host/record", { action: "stop", file: FILE });
  assert.equal((await commandsIn(host.folder).run("test")).code, 0);
  await peer.call("host/game", { action: "restart" });
  await assertBack(host);
});

Deno.test("the host is back on the user's profile however record ends", async () => {
  for (const signals of [["SIGINT"], ["SIGINT", "SIGINT"], ["SIGKILL"]] as const) {
    await using host = await playing();
    await using record = await recorder(host, "--fresh");
    await (await host.connect()).call("game/save");
    await waitFor("the draft", () => host.folder.read(FILE));
    await Promise.all(signals.map((signal) => record.stop(signal)));
    await assertBack(host);
    const { profile, steps } = parse(host.folder.read(FILE)!) as any;
    assert.deepEqual([profile, steps[0].call], [true, "game/save"]);
  }
});

Deno.test("a fresh game that does not start leaves the host as it was", async () => {
  await using host = await playing();
  host.folder.write("broken", "");
  const peer = await host.connect();
  await assert.rejects(peer.call("host/record", { action: "start", fresh: true }), /code 3/);
  assert.deepEqual(await peer.call("host/record", { action: "status" }), { recording: false });
  await assertBack(host);
});

Deno.test("a host that is stopped or killed during a fresh recording leaves no private home", async () => {
  for (const signal of ["SIGTERM", "SIGKILL"] as const) {
    await using host = await playing();
    await using record = await recorder(host, "--fresh");
    await (await host.connect()).call("game/save");
    await host.stop(signal);
    await record.exited;
    await waitFor("its removal", () => !existsSync(homes(host)[1]));
    assert.deepEqual([host.folder.read("save"), homes(host).length], ["old\n", 2]);
    assert.match(host.folder.read(FILE)!, /game\/save/);
  }
});

Deno.test("fresh needs the right to host/game, and file the owner", async () => {
  const roles = {
    player: { token: "{{env.PLAYER}}", allow: ["game/*", "host/record"] },
    tester: { token: "{{env.TESTER}}", allow: ["game/*", "host/record", "host/game"] },
  };
  const env = { PLAYER: "p".repeat(32), TESTER: "t".repeat(32) };
  await using host = await playing({ ...MANIFEST, roles }, env);
  const [player, tester] = [await host.connect(env.PLAYER), await host.connect(env.TESTER)];
  await assert.rejects(player.call("host/record", { action: "start", fresh: true }), /host\/game/);
  assert.equal(homes(host).length, 1);
  await tester.call("host/record", { action: "start", fresh: true });
  await tester.call("game/save");
  await assert.rejects(tester.call("host/record", { action: "stop", file: FILE }), /only the owner/);
  assert.equal((await tester.call("host/record", { action: "stop" })).steps, 1);
  // The owner can end one that a role has left, and another role cannot.
  await tester.call("host/record", { action: "start", fresh: true });
  await host.said(/what the game saves is thrown away/);
  await assert.rejects(player.call("host/record", { action: "stop" }), /no recording/);
  await (await host.connect()).call("host/record", { action: "stop" });
  await assertBack(host);
});

Deno.test("file overwrites nothing and stays in the folder, and a refusal loses no step", async () => {
  await using host = await playing();
  const { folder } = host;
  folder.write("there.test.toml", "kept");
  Deno.symlinkSync("..", folder.file("up"));
  Deno.symlinkSync("../nowhere.toml", folder.file("link.toml"));
  const peer = await host.connect();
  await peer.call("host/record", { action: "start" });
  await peer.call("game/save");
  for (const file of ["there.test.toml", "link.toml", "../a.toml", "up/a.toml", "a/gabp.toml", "a.sh", "save/a.toml"]) {
    await assert.rejects(peer.call("host/record", { action: "stop", file }), /The recording goes on/, file);
  }
  const { text } = await peer.call("host/record", { action: "stop", file: "tests/new.test.toml" });
  assert.deepEqual([folder.read("tests/new.test.toml"), folder.read("there.test.toml")], [text, "kept"]);
  assert.match(text, /game\/save/);
});

Deno.test("a recording that begins in the middle of a game says so at once, and in its file", async () => {
  await using host = await playing();
  const peer = await host.connect();
  assert.equal((await peer.call("host/record", { action: "start" })).warning, undefined);
  await peer.call("game/save");
  assert.doesNotMatch((await peer.call("host/record", { action: "stop" })).text, /middle/);
  assert.match((await peer.call("host/record", { action: "start" })).warning, /middle of a game/);
  await using record = await recorder(host);
  await record.said(/middle of a game/);
  await peer.call("game/save");
  await record.stop("SIGINT");
  assert.match(host.folder.read(FILE)!, /^# .*middle of a game/m);
});

Deno.test("a path in the private home is recorded so that it holds in a replay's", async () => {
  const tools = { "game/where": { shell: ["sh", "-c", 'echo "Saved to $HOME/save"'] } };
  await using host = await playing({ game: GAME, tools });
  const peer = await host.connect();
  await peer.call("host/record", { action: "start", fresh: true });
  await peer.call("game/where");
  const { text } = await peer.call("host/record", { action: "stop", file: FILE });
  assert.match(text, /Saved to \{\{env\.HOME\}\}\/save/);
  await commandsIn(host.folder).ok("test");
});
