// Mr. Rescue as Debian ships it: a launcher script, a .love file, a main loop of its own and a bitmap font.
import assert from "node:assert/strict";
import { LOVE } from "../support/engines.ts";
import { testSourceAndExecutable } from "../support/executable.ts";
import { Folder } from "../support/folder.ts";
import { type RunOptions, startHost } from "../support/host_process.ts";
import { program } from "../support/needs.ts";

async function playRound(install: (folder: Folder) => RunOptions, seed: number) {
  using folder = new Folder();
  const options = install(folder);
  await using host = await startHost({
    ...options,
    env: { ...options.env, XDG_DATA_HOME: folder.file("data") },
    args: ["serve"],
    manifest: { game: { command: ["mrrescue"] }, engine: { kind: "love", seed, watch: { x: "player.x" } } },
  });
  const peer = await host.connect();
  const enter = (text: string) => peer.call("screen/press", { keys: ["Enter"], wait: { text }, look: false });
  for (const text of ["START GAME", "PLEASE SELECT", "SCORE: 0"]) assert.equal((await enter(text)).matched, true, text);
  const { watch } = await peer.call("engine/step", { frames: 260 });
  const walked = await peer.call("engine/step", { frames: 20, keys: ["ArrowRight"] });
  assert.ok(walked.watch.x > watch.x, JSON.stringify([watch, walked]));
  assert.equal((await peer.call("engine/tree", { match: "player" })).nodes[0].path, "player");
  const read = (path: string) => peer.call("engine/get", { path });
  return { walked, humans: await read("map.humans"), picture: await peer.call("screen/look") };
}

testSourceAndExecutable(
  [...LOVE.lacks, program("mrrescue")],
  "love: a round of Mr. Rescue repeats",
  async (install) => {
    assert.deepEqual(await playRound(install, 5), await playRound(install, 5));
  },
);
