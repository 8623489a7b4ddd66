import assert from "node:assert/strict";
import { join } from "node:path";
import { findProgram } from "../../src/system/process/find_program.ts";
import { Folder } from "../support/folder.ts";
import { HostProcess, startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";
import { freePort, waitFor } from "../support/wait.ts";

const NEEDS = [program("minetestserver")];
const SKY = { x: 3, y: 900, z: -5 };

function example(edit = (settings: string) => settings) {
  const folder = Folder.copyOf(join(ROOT, "examples/minetest"));
  folder.write("minetest.conf", edit(folder.read("minetest.conf")!.replace("30000", String(freePort()))));
  return folder;
}

function startServer(folder: Folder) {
  const args = ["--config", "minetest.conf", "--world", "world", "--gameid", "minetest", "--logfile", ""];
  return new HostProcess({ folder, program: [findProgram("minetestserver", ".")!], args });
}

testNeeding(NEEDS, "in the Minetest example, an agent reads and sets a node, and hears of it", async () => {
  using folder = example();
  await using host = await startHost({ folder });
  const peer = await host.connect();
  assert.deepEqual(await peer.toolNames(), ["node/get", "node/set"]);
  await peer.subscribe("node/changed", "map/generated");

  assert.equal((await peer.call("node/get", SKY)).name, "air");
  await peer.nextEvent("map/generated", ({ from, to }) => from.y <= SKY.y && SKY.y <= to.y);
  await peer.call("node/set", { ...SKY, name: "default:brick" });
  assert.deepEqual(await peer.nextEvent("node/changed"), { position: SKY, name: "default:brick" });
  assert.match((await peer.callError("node/set", { ...SKY, name: "cheese" })).message, /there is no node "cheese"/);
  const { content } = await peer.result("resources/read", { uri: "gabp://game/nodes" });
  assert.equal(content["default:brick"], "Brick Block");
  assert.deepEqual(await peer.result("state/set", { updates: { hour: 23 } }), { applied: { hour: 23 } });
  assert.deepEqual((await peer.result("state/get", {})).state, { hour: 23 });

  await peer.call("host/game", { action: "restart" });
  assert.equal((await peer.call("node/get", SKY)).name, "default:brick");
  assert.doesNotMatch(host.stderr, /ERROR|gabp:|Undeclared global/);
});

testNeeding(NEEDS, "a Minetest server started by hand finds a host, and outlives it", async () => {
  using folder = example();
  await using server = startServer(folder);
  for (const _ of ["first", "second"]) {
    await using host = await startHost({
      folder,
      args: ["--manifest", folder.write("own.json", `{"adapters":{"port":0}}`)],
    });
    const peer = await host.connect();
    await waitFor(() => `the mod, with:\n${server.stderr}`, async () => (await peer.toolNames()).includes("node/get"));
    assert.equal((await peer.call("node/get", SKY)).name, "air");
    await host.stop("SIGKILL");
  }
  assert.equal((await server.stop()).code, 0);
});

testNeeding(NEEDS, "a Minetest mod that gives the adapter nothing gets a warning, and no crash", async () => {
  using folder = example((settings) => settings.replace(/secure.*/, ""));
  folder.write(
    "world/worldmods/agent/init.lua",
    `local gabp = dofile(minetest.get_modpath("agent") .. "/gabp.lua")
    for _, adapter in ipairs({ gabp.new("plain"), gabp.new("plain", { port = 1 }) }) do
      adapter:tool("a/b", { description = print }, print)
      minetest.register_globalstep(function() adapter:poll() end)
    end
    minetest.after(0.3, minetest.request_shutdown)`,
  );
  await using server = startServer(folder);
  assert.equal((await server.exited).code, 0, server.stderr);
  assert.match(server.stdout + server.stderr, /gabp: the socket link needs LuaSocket/);
});
