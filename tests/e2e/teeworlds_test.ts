import assert from "node:assert/strict";
import { join } from "node:path";
import { findProgram } from "../../src/system/process/find_program.ts";
import { executable, installExecutable } from "../support/executable.ts";
import { Folder } from "../support/folder.ts";
import { HostProcess, type RunOptions, startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";
import { freePort, waitFor } from "../support/wait.ts";

const PASSWORD = "sesame42";
const TEEWORLDS = program("teeworlds-server");

/** The example, on ports of its own. */
function example() {
  const folder = Folder.copyOf(join(ROOT, "examples", "teeworlds"));
  const [game, console] = [freePort(), freePort()].map(String);
  for (const name of ["gabp.toml", "server.cfg"]) {
    folder.write(name, folder.read(name)!.replace(/\b830[34]\b/g, (port) => port === "8303" ? game : console));
  }
  return folder;
}

async function drive({ env, ...options }: RunOptions) {
  await using host = await startHost({ ...options, env: { ...env, ECON_PASSWORD: PASSWORD } });
  const peer = await host.connect();
  assert.deepEqual(await peer.call("map/current"), { name: "dm1" });
  await peer.subscribe("map/loaded", "system/status");
  assert.deepEqual(await peer.call("player/list"), { matches: [] });
  assert.deepEqual(await peer.call("chat/say", { text: "Grüße # to all" }), { text: "Grüße # to all" });
  assert.equal((await peer.callError("chat/say", { text: 'hi"; shutdown' })).code, -32602);
  assert.match((await peer.callError("player/kick", { id: 3 })).message, /invalid client id/);

  assert.match((await peer.callError("map/change", { name: "nowhere" })).message, /failed to load map/);
  assert.deepEqual(await peer.call("map/change", { name: "dm2" }), { name: "dm2" });
  assert.deepEqual(await peer.nextEvent("map/loaded"), { name: "dm2" });
  assert.deepEqual(await peer.call("map/current"), { name: "dm2" });

  // It can open the console's port again only if the host has closed first.
  await peer.call("host/game", { action: "restart" });
  assert.equal((await peer.nextEvent("system/status", (it) => it.state === "stopped")).exitCode, 0);
  assert.deepEqual(await peer.call("map/current"), { name: "dm1" });
  assert.doesNotMatch(JSON.stringify(await peer.call("host/logs", { limit: 1000 })), /\\u0000|sesame|gabp[0-9a-f]{8}/);
}

testNeeding([TEEWORLDS], "an unmodified Teeworlds server is driven, heard and restarted over TCP", async () => {
  using folder = example();
  await drive({ folder });
});

testNeeding([TEEWORLDS, executable()], "the executable drives Teeworlds", async () => {
  using folder = example();
  await drive(installExecutable(folder));
});

testNeeding(
  [TEEWORLDS],
  "a Teeworlds server that runs already refuses a wrong password once, and takes the right one",
  async () => {
    using folder = example();
    const manifest = folder.read("gabp.toml")!.replace(/^\[(game|test)\]\n(.+\n)+/gm, "") +
      '[tools."a/password"]\nconsole = "ec_password"';
    const command = [findProgram("teeworlds-server", ".")!, "-f", "server.cfg", `ec_password ${PASSWORD}`];
    await using server = new HostProcess({ folder, program: command });
    await waitFor("the console to open", () => server.stdout.includes("[econ]: bound to"));
    {
      await using host = await startHost({ folder, manifest, env: { ECON_PASSWORD: "not-the-word" } });
      const peer = await host.connect();
      for (let call = 0; call < 4; call++) {
        assert.match((await peer.callError("map/current")).message, /refused the login.*Wrong password 1\/3/);
      }
    }
    await using host = await startHost({ folder, env: { ECON_PASSWORD: PASSWORD } });
    assert.match((await (await host.connect()).call("a/password")).text, /Value: \[hidden\]$/);
    await waitFor("the server to tell of the login", () => server.stdout.includes("authed"));
    assert.equal(server.stdout.match(/client accepted/g)!.length, 2);
  },
);
