import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { Folder } from "../support/folder.ts";
import { startHost } from "../support/host_process.ts";
import { fixtureGame } from "../support/paths.ts";
import { isAlive, waitFor } from "../support/wait.ts";
import { commandsIn } from "../cli/client_runs.ts";

const game = { command: fixtureGame("adapter_game"), adapter: true };
const MANIFEST = ["--manifest", "gabp.json"];

function folderWith(manifest: object) {
  return new Folder({ "gabp.json": JSON.stringify(manifest) });
}

Deno.test("a temporary host serves one command, and leaves no game and no bridge file", async () => {
  using folder = folderWith({ game });
  const { ok, run, json } = commandsIn(folder);
  assert.equal(isAlive((await json("call", "test/env", ...MANIFEST)).pid), false);
  assert.match(await ok("tools", ...MANIFEST), /test\/add/);
  assert.equal(await ok("read", "gabp://game/motd", ...MANIFEST), "Welcome\n");
  assert.equal(existsSync(folder.file(".config")), false);

  const noisy = ["call", "test/write", "text=noise\n", ...MANIFEST];
  assert.deepEqual(await run(...noisy), { code: 0, stdout: "{}\n", stderr: "" });
  assert.deepEqual(await run(...noisy, "--verbose"), { code: 0, stdout: "{}\n", stderr: "noise\n" });
});

Deno.test("a game after -- needs no manifest", async () => {
  using folder = new Folder();
  assert.deepEqual(await commandsIn(folder).json("call", "test/add", "a=1", "--", ...game.command), { sum: 11 });
});

Deno.test("a temporary host takes ports of its own beside a host for the same manifest, and says so", async () => {
  using taken = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  await using host = await startHost({ manifest: {} });
  host.writeManifest({ app: { name: "Second" }, server: { port: host.port }, adapters: { port: taken.addr.port } });
  const { code, stdout, stderr } = await commandsIn(host.folder).run("tools", ...MANIFEST);
  assert.equal(code, 0, stderr);
  assert.match(stdout, /^Second/);
  assert.match(stderr, /already serves this manifest/);
});

for (const background of [false, true]) {
  Deno.test(`Ctrl-C ends a temporary host's ${background ? "task" : "call"} and its game`, async () => {
    using folder = folderWith({
      game: { ...game, command: ["sh", "-c", `echo $$ > game; exec "$@"`, "sh", ...game.command] },
      tools: { "slow/work": { shell: "echo $$ > tool; exec sleep 600", needs_game: true, background, timeout: "10m" } },
    });
    await using call = commandsIn(folder).start("call", "slow/work", ...MANIFEST);
    const pids = await Promise.all(["tool", "game"].map((it) => waitFor(`the ${it}`, () => Number(folder.read(it)))));
    assert.deepEqual(pids.map(isAlive), [true, true]);
    assert.equal((await call.stop("SIGINT")).code, 130);
    assert.deepEqual(pids.map(isAlive), [false, false]);
    assert.equal(call.stdout, "");
  });
}

Deno.test("a game that dies at its start is named as the cause of a short list", async () => {
  using folder = folderWith({ game: { command: ["sh", "-c", "echo no graphics; exit 3"], adapter: true } });
  const { stderr } = await commandsIn(folder).run("tools", ...MANIFEST);
  assert.match(stderr, /The game has exited with code 3.*--verbose/);
});

Deno.test("a temporary host refuses a broken manifest, a named server and --detach", async () => {
  using folder = folderWith({ tols: {} });
  const { fails } = commandsIn(folder);
  await fails(2, /gabp\.json:1: Unknown key "tols"/, "tools", ...MANIFEST);
  await fails(2, /--port names a running server/, "tools", "--port", "1", ...MANIFEST);
  await fails(2, /--detach needs a running host/, "call", "a/b", "--detach", ...MANIFEST);
});
