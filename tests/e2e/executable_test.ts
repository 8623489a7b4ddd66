import assert from "node:assert/strict";
import { findProgram } from "../../src/system/process/find_program.ts";
import { executable, installExecutable } from "../support/executable.ts";
import { Folder } from "../support/folder.ts";
import { runHost, startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { driveOpenttd, openttdFolder } from "../support/openttd.ts";
import { waitFor, waitUntilGone } from "../support/wait.ts";

testNeeding([executable()], "the executable plays the demo in an empty folder, with no Deno on the PATH", async () => {
  using folder = new Folder();
  const options = installExecutable(folder);
  assert.equal(findProgram("deno", folder.path, options.env.PATH), undefined);
  const { code, stdout, stderr } = await runHost({ ...options, args: ["demo"] });
  assert.equal(code, 0, stderr);
  assert.match(stdout, /"hasWon":true/);
});

testNeeding([executable(), program("openttd")], "the executable drives OpenTTD", async () => {
  using folder = openttdFolder();
  await driveOpenttd(installExecutable(folder));
});

testNeeding(
  [executable()],
  "the executable finds the manifest beside it, and places errors in TOML and JSON",
  async () => {
    using folder = new Folder({
      "gabp.toml": '[tools."a/b"]\nshell = ["true"]\ntimout = 1\n',
      "b.json": '{\n"ap": {}}',
    });
    const { program, env } = installExecutable(folder);
    assert.match((await runHost({ program, env, args: ["check"] })).stderr, /gabp\.toml:3: .*did you mean "timeout"/);
    assert.match(
      (await runHost({ program, env, args: ["check", folder.file("b.json")] })).stderr,
      /b\.json:2: .*"app"/,
    );
  },
);

testNeeding([executable()], "the executable serves every kind of action over a Unix socket, and reloads", async () => {
  using folder = new Folder({ "notes.txt": "Grüße\n", "server.log": "" });
  await using web = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => Response.json({ up: true }));
  const manifest = `
    game = { command = ["sh", "-c", "while read line; do [ -t 1 ] && echo got $line; done"], tty = true }
    tools."a/console" = { console = "ping", until = "^got" }
    tools."a/file" = { file = "notes.txt" }
    tools."a/http" = { http = { url = "http://127.0.0.1:${web.addr.port}/" } }
    tools."a/hang" = { shell = "sleep 600 & echo $$ $! > pids; wait", background = true }
    events."a/logged" = { file = "server.log", match = '^(?<word>\\w+)$' }
  `;
  await using host = await startHost({ ...installExecutable(folder), manifest, args: ["--pipe", "gabp.sock"] });
  const peer = await host.connect();
  assert.deepEqual(await peer.call("a/console"), { text: "got ping" });
  assert.deepEqual(await peer.call("a/file"), { text: "Grüße" });
  assert.deepEqual(await peer.call("a/http"), { up: true });
  assert.equal((await peer.call("host/logs", { pattern: "^got" })).lines[0].text, "got ping");

  const { taskId } = await peer.call("a/hang");
  const pids = (await waitFor("the script", () => folder.read("pids")?.trim())).split(" ").map(Number);
  await peer.call("host/task", { taskId, cancel: true });
  await waitUntilGone(...pids);

  await peer.subscribe("a/logged", "system/status");
  folder.write("server.log", "hello\n", { append: true });
  assert.deepEqual(await peer.nextEvent("a/logged"), { word: "hello" });
  host.writeManifest(`${manifest}\ntools."a/new" = { file = "notes.txt" }`);
  await peer.nextEvent("system/status", (it) => it.event === "reloaded");
  assert.ok((await peer.toolNames()).includes("a/new"));

  assert.equal((await host.stop()).code, 0);
  assert.throws(() => Deno.lstatSync(folder.file("gabp.sock")), Deno.errors.NotFound);
});

testNeeding([executable()], "the executable, killed outright, takes its game along", async () => {
  using folder = new Folder();
  await using host = await startHost({ ...installExecutable(folder), manifest: `game.command = ["sleep", "600"]` });
  const { game } = await (await host.connect()).call("host/status");
  await host.stop("SIGKILL");
  await waitUntilGone(game.pid);
});
