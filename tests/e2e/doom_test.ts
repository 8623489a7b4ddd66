// What the game did is read from its own saved games.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { DOOM_LACKS } from "../support/doom.ts";
import { testSourceAndExecutable } from "../support/executable.ts";
import { Folder } from "../support/folder.ts";
import { startHost } from "../support/host_process.ts";
import { ROOT } from "../support/paths.ts";
import type { Peer } from "../support/peer.ts";
import { waitFor } from "../support/wait.ts";
import { pictureIn } from "../support/windowed.ts";

const TICS_A_SECOND = 35;
/** The player's thing is found by its radius and height, which no other has. */
const PLAYER_SHAPE = Buffer.from(Int32Array.of(16 << 16, 56 << 16).buffer);

async function saved(peer: Peer, folder: Folder) {
  const path = folder.file("doomsav0.dsg");
  if (existsSync(path)) Deno.removeSync(path);
  await peer.call("screen/press", { keys: ["F2", "Enter", "a", "Enter"], look: false });
  await runUntil(peer, "the saved game", () => existsSync(path));
  const file = Buffer.from(Deno.readFileSync(path));
  const shape = file.indexOf(PLAYER_SHAPE);
  return {
    level: `E${file[41]}M${file[42]}`,
    tics: file.readUIntBE(47, 3),
    bullets: file.readInt32LE(208),
    place: [file.readInt32LE(shape - 52), file.readInt32LE(shape - 48)],
    /** To the left of east, in the steps that a pixel of the mouse makes. */
    angle: file.readInt32LE(shape - 32) / 2 ** 19,
  };
}

function runUntil(peer: Peer, what: string, holds: (picture: ReturnType<typeof pictureIn>) => boolean) {
  return waitFor(
    what,
    async () => holds(pictureIn(await peer.call("screen/wait", { until: "timeout", timeout: 0.1 }))),
  );
}

testSourceAndExecutable(DOOM_LACKS, "Doom is played from its menu, and waits between calls", async (install, t) => {
  using folder = Folder.copyOf(join(ROOT, "examples", "doom"));
  await using host = await startHost(install(folder));
  const peer = await host.connect();
  assert.equal(pictureIn(await peer.call("screen/look")).size, "640x480");
  await peer.call("screen/press", { keys: ["Escape", "Enter", "Enter", "Enter"] });
  await peer.call("screen/wait", { until: "timeout", timeout: 1.5 });
  const began = performance.now();
  const start = await saved(peer, folder);
  assert.deepEqual([start.level, start.bullets, start.angle], ["E1M1", 50, 0]);

  await t.step("its clock stands while nobody plays", async () => {
    const before = await peer.call("screen/look");
    await new Promise((resolve) => setTimeout(resolve, 2000));
    assert.equal((await peer.call("screen/look")).data, before.data);
    const { tics } = await saved(peer, folder);
    const played = (tics - start.tics) / TICS_A_SECOND;
    assert.ok(played < (performance.now() - began) / 1000 - 1, `${played} s have passed in the game`);
  });

  await t.step("the mouse turns the view by as much as it moves, also past the window's edge", async () => {
    // After a save the game leaves the pointer at 624, 464.
    for (const x of [100, 100, -100, -100]) await peer.call("screen/move", { x, y: 0, relative: true });
    await peer.call("screen/move", { x: 8, y: 0, relative: true });
    const { angle, place } = await saved(peer, folder);
    assert.deepEqual([angle, place], [-8, start.place]);
  });

  await t.step("a move to a point turns it by the way there, and not by the point's coordinates", async () => {
    await peer.call("screen/move", { x: 620, y: 464 });
    const { angle, place } = await saved(peer, folder);
    assert.deepEqual([angle, place], [-4, start.place]);
  });

  await t.step("an arrow turns it, and Control fires", async () => {
    await peer.call("screen/press", { keys: ["Left"], hold: 0.3 });
    await peer.call("screen/press", { keys: ["Control"] });
    const { angle, bullets } = await saved(peer, folder);
    assert.ok(angle > 0, `the angle is ${angle}`);
    assert.ok(bullets < 50, `${bullets} bullets are left`);
  });
});
