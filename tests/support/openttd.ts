import assert from "node:assert/strict";
import { join } from "node:path";
import { Folder } from "./folder.ts";
import { type RunOptions, startHost } from "./host_process.ts";
import { ROOT } from "./paths.ts";
import { freePort, isAlive } from "./wait.ts";

/** A copy of the OpenTTD example, with only the game's port changed so that tests can run side by side. */
export function openttdFolder() {
  const folder = Folder.copyOf(join(ROOT, "examples", "openttd"));
  folder.write("gabp.toml", folder.read("gabp.toml")!.replace(":3979", `:${freePort()}`));
  return folder;
}

/** Drives the example from start to stop, through the host that `options` name. */
export async function driveOpenttd(options: RunOptions & { folder: Folder }) {
  const { folder } = options;
  await using host = await startHost(options);
  const peer = await host.connect();
  await peer.subscribe("chat/message", "system/status");

  assert.match((await peer.call("world/date")).date, /^1950-\d\d-\d\d$/);
  await peer.call("chat/say", { text: "Grüße, 测试" });
  assert.equal((await peer.nextEvent("chat/message")).text, "Grüße, 测试");
  assert.deepEqual(await peer.call("company/list"), { lines: [] });
  assert.match((await peer.result("state/get")).state.calendar.date, /^1950-/);
  assert.match(
    (await peer.result("resources/read", { uri: "gabp://game/config" })).content,
    /server_game_type = local/,
  );

  assert.deepEqual(await peer.call("save/write", { slot: "first" }), { file: "first.sav" });
  await peer.call("save/archive", { slot: "first" });
  const packed = await new Deno.Command("tar", { args: ["xzOf", folder.file("backup-first.tgz"), "save/first.sav"] })
    .output();
  assert.deepEqual(packed.stdout, Deno.readFileSync(folder.file("save/first.sav")));
  assert.match(new TextDecoder().decode(packed.stdout.subarray(0, 4)), /^OTT/);

  const { game } = await peer.call("host/status");
  assert.equal((await host.stop()).code, 0);
  assert.deepEqual(await peer.nextEvent("system/status", (it) => it.state === "stopped"), {
    event: "game",
    state: "stopped",
    exitCode: 0,
  });
  assert.equal(isAlive(game.pid), false);
  assert.equal(folder.read(".config/gabp/bridge.json"), undefined);
}
