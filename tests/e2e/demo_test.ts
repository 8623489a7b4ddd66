import assert from "node:assert/strict";
import { runHost, startHost } from "../support/host_process.ts";
import { HOST } from "../support/paths.ts";

Deno.test("the demo shows calls, results and events, wins its game, and exits 0", async () => {
  const { code, stdout, stderr } = await runHost({ args: ["demo"] });
  assert.deepEqual({ code, stderr }, { code: 0, stderr: "" });
  assert.match(stdout, /call +player\/move .*\n +event +player\/found {"what":"key"}\n +result +{.*"hasKey":true/);
  assert.match(stdout, /state +player .*"hasWon":true/);
});

Deno.test("the demo's game can be served and played by any client, and keeps its rules", async () => {
  await using host = await startHost({ args: ["--", ...HOST, "demo", "--game"] });
  const peer = await host.connect();
  assert.match((await peer.callError("player/move", { direction: "north" })).message, /a wall is in the way/);
  for (const direction of ["east", "south", "east", "north", "east", "south"]) {
    await peer.call("player/move", { direction, steps: 2 });
  }
  assert.match((await peer.callError("player/move", { direction: "east" })).message, /the door is locked/);
  assert.equal((await peer.result("state/get")).state.player.health, 2);
});
