// SolarWolf as Debian ships it: it loads in a thread, ticks before it shows, and sets a timer.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { executable, installExecutable } from "../support/executable.ts";
import { Folder } from "../support/folder.ts";
import { type RunOptions, startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";

const GAME = "/usr/games/solarwolf";
const LACKS = [existsSync(GAME) ? undefined : "SolarWolf is not installed", program("Xvfb")];

async function play(how: (folder: Folder) => RunOptions = (folder) => ({ folder })) {
  using folder = new Folder({ "home/.keep": "" });
  const game = { command: [GAME, "-window", "-nosound"], env: { HOME: folder.file("home"), SDL_AUDIODRIVER: "dummy" } };
  const watch = { x: "game.handler.player.rect.x", state: "game.handler.state" };
  folder.write("gabp.json", JSON.stringify({ game, engine: { kind: "pygame", seed: 7, edit: true, watch } }));
  await using host = await startHost({ args: ["serve"], ...how(folder) });
  const peer = await host.connect();
  const step = (args: object) => peer.call("engine/step", args);
  await peer.call("engine/set", { path: "game.news_url", value: "" });

  // Enter starts a round, and then closes each page of help.
  let standing = await step({ seconds: 2 });
  for (let presses = 0; standing.watch.state !== "normal"; presses++) {
    assert.ok(presses < 20, "no round has begun");
    await step({ keys: ["Enter"] });
    standing = await step({ seconds: 1 });
  }
  const moved = await step({ frames: 10, keys: ["ArrowLeft"] });
  assert.ok(moved.watch.x < standing.watch.x, JSON.stringify([standing, moved]));
  await step({ frames: 60 });
  assert.equal((await peer.result("attention/current")).attention, null);
  return [standing, moved, await peer.call("engine/get", { path: "gfx.starobj" })];
}

testNeeding(LACKS, "pygame: a round of SolarWolf is played, and repeats with its seed", async () => {
  assert.deepEqual(await play(), await play());
});

testNeeding([...LACKS, executable()], "pygame: the executable plays SolarWolf as the source does", async () => {
  assert.deepEqual(await play(installExecutable), await play());
});
