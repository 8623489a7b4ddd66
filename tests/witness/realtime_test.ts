import assert from "node:assert/strict";
import { runHost } from "../support/host_process.ts";
import { loop, pygameHost, pygameTest } from "../support/pygame.ts";
import { waitFor } from "../support/wait.ts";

/** Its `heard` has the frame of each press and release. */
const game = (speed: number) =>
  loop(
    "frame, heard, x = 0, [], 0",
    `
    frame += 1
    heard += [frame for event in events if event.type in (pygame.KEYDOWN, pygame.KEYUP, pygame.MOUSEBUTTONDOWN)]
    x += ${speed} * pygame.key.get_pressed()[pygame.K_RIGHT]`,
  );

pygameTest("a play in real time is replayed to the frame, and fails at another speed", async () => {
  await using host = await pygameHost({ engine: { realtime: true, watch: { heard: "heard", x: "x" } } });
  const { peer, folder } = host;
  folder.write("game/game.py", game(2));
  await peer.call("host/record", { action: "start", fresh: true });
  // As the live page sends them.
  for (const _ of [1, 2]) await peer.call("screen/click", { x: 5, y: 5, look: false });
  const frame = await host.get("frame");
  await waitFor("ten more frames", async () => await host.get("frame") > frame + 10);
  for (const _ of [1, 2]) await peer.call("screen/press", { keys: ["Right"], hold: 0.25, look: false });
  await peer.call("screen/press", { keys: ["a"] });
  const { text } = await peer.call("host/record", { action: "stop", file: "play.test.toml" });
  await peer.call("host/game", { action: "stop" });
  assert.match(text, /heard = \[(\s*\d+,?){8}\s*\]/);

  const replay = await runHost({ folder, args: ["test"] });
  assert.equal(replay.code, 0, replay.stdout + text);
  folder.write("game/game.py", game(3));
  assert.match((await runHost({ folder, args: ["test"] })).stdout, /expected "watch.x" to be 30, got 45/);
});
