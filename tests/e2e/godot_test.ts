import assert from "node:assert/strict";
import { join } from "node:path";
import { Folder } from "../support/folder.ts";
import { startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";

testNeeding([program("godot3-server")], "the Godot example's lander is landed, restarted and crashed", async () => {
  using folder = Folder.copyOf(join(ROOT, "examples/godot"));
  await using host = await startHost({ folder });
  const peer = await host.connect();
  const burn = (fuel: number) => peer.call("lander/burn", { fuel });
  assert.deepEqual(await peer.toolNames(), ["lander/burn"]);
  await peer.subscribe("lander/landed", "attention/opened");

  assert.deepEqual(await burn(1), { height: 15, speed: 5, fuel: 11 });
  for (let second = 0; second < 3; second++) await burn(2);
  assert.deepEqual(await peer.nextEvent("lander/landed"), { speed: 5 });
  assert.deepEqual((await peer.result("state/get", {})).state, { lander: { height: 0, speed: 5, fuel: 5 } });
  assert.match((await peer.callError("lander/burn", { fuel: 0 })).message, /the flight is over/);

  await peer.call("host/game", { action: "restart" });
  for (let second = 0; second < 3; second++) await burn(0);
  assert.equal((await peer.nextEvent("attention/opened")).summary, "The lander crashed at 10 m/s");
  assert.doesNotMatch(host.stderr, /SCRIPT ERROR/);
});
