// The host's side, which is the same for each engine. Headless Godot starts the fastest.
import assert from "node:assert/strict";
import { HEADLESS_GODOT, playingIn } from "../support/engines.ts";
import { play, projectOf } from "../support/godot_game.ts";
import { testNeeding } from "../support/needs.ts";
import { waitFor } from "../support/wait.ts";
import { refusal } from "../support/windowed.ts";

const test = (name: string, body: () => Promise<void>) => testNeeding(HEADLESS_GODOT.lacks, name, body);
const WATCH = { watch: { x: "Main:x" } };

test("screen.keys judges a step's keys, and refuses its actions", async () => {
  await using game = await playingIn(HEADLESS_GODOT, { engine: WATCH, screen: { keys: ["ArrowRight"] } });
  assert.match(await refusal(game.peer, "engine/step", { keys: ["Right", "F3"] }), /F3/);
  assert.match(await refusal(game.peer, "engine/step", { actions: "ui_right" }), /would get round screen\.keys/);
  assert.deepEqual(await game.step({ frames: 2, keys: "Right" }), { frame: 2, watch: { x: 2 } });
});

test("keys are held for exactly their frames while another client lets the game run", async () => {
  await using game = await playingIn(HEADLESS_GODOT, { engine: WATCH });
  const other = await game.host.connect();
  other.call("host/batch", { steps: [{ sleep: "59m" }] }).catch(() => {});
  await waitFor("the other's frames", async () => await game.get("ticks") > 1);
  assert.equal((await game.step({ frames: 30, keys: "Right" })).watch.x, 30);
  const until = { path: "Main:x", check: { minimum: 40 } };
  assert.equal((await game.step({ keys: "Right", until })).watch.x, 40);
  assert.equal((await game.peer.call("screen/press", { keys: ["Right"], hold: 0.5 })).watch.x, 70);
});

test("a reload changes watch at once, and edit at the next start", async () => {
  await using game = await playingIn(HEADLESS_GODOT, { engine: WATCH });
  await game.step();
  const manifest = JSON.parse(Deno.readTextFileSync(game.folder.file("gabp.json")));
  game.host.writeManifest({ ...manifest, engine: { kind: "godot", edit: true, watch: { score: "Main:score" } } });
  await game.host.said(/Reloaded/);
  assert.deepEqual(await game.step(), { frame: 2, watch: { score: 0 } });
  assert.match(await refusal(game.peer, "engine/eval", { code: "1" }), /started without engine\.edit: restart/);
  await game.peer.call("host/game", { action: "restart" });
  assert.deepEqual(await game.peer.call("engine/eval", { code: "1" }), { value: 1 });
});

test("a step in which the game quits gives that frame, also with until", async () => {
  await using game = await playingIn(HEADLESS_GODOT);
  for (const more of [{ frames: 600 }, { until: { path: "Main:x", check: { minimum: 1 } } }]) {
    await game.peer.call("host/game", { action: "start" });
    const { frame, note } = await game.step({ keys: "F3", ...more });
    assert.equal(frame, 1);
    assert.match(note, /exited with code 0/);
  }
});

test("game.stop may step the game", async () => {
  await using game = await playingIn(HEADLESS_GODOT, {
    game: { stop: [{ call: "engine/step", args: { keys: "F3" } }] },
  });
  await game.step();
  assert.equal((await game.peer.call("host/game", { action: "stop" })).exitCode, 0);
});

test("each frame is exactly its part of a second, at any fps", async () => {
  await using game = await playingIn(HEADLESS_GODOT, { engine: { fps: 144 } });
  for (let frames = 2; frames < 8; frames++) {
    await game.step();
    assert.ok(Math.abs(await game.get("elapsed") - frames / 144) < 1e-6, `after ${frames} frames`);
  }
});

test("attention shows the first of several errors", async () => {
  using project = projectOf(`func _ready():\n\tpush_error("the cause")\n\tpush_error("what follows")`);
  await using game = await play(project);
  await game.step();
  const { summary, sample } = await game.attention();
  assert.match(summary, /main\.gd:3: the cause/);
  assert.match(sample[1].message, /what follows/);
});

test("calls do not wait for a first frame that hangs", async () => {
  using project = projectOf(`func _ready():\n\twhile true: OS.delay_usec(1)`);
  await using game = await play(project, undefined, { hang: "100ms" });
  assert.match(await refusal(game.peer, "engine/step"), /the game hangs/);
  Deno.kill((await game.peer.call("host/status")).game.pid, "SIGKILL");
});
