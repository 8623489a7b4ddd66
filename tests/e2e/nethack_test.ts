import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { nethackExample } from "../support/nethack.ts";
import { waitFor } from "../support/wait.ts";

const STEPS = { h: [-1, 0], l: [1, 0], k: [0, -1], j: [0, 1], y: [-1, -1], u: [1, -1], b: [-1, 1], n: [1, 1] };

testNeeding([program("nethack")], "in the NetHack example, an agent starts, walks, saves and comes back", async () => {
  const example = nethackExample();
  using folder = example.folder;
  await using host = await startHost({ ...example, args: ["serve"] });
  const peer = await host.connect();
  const saves = () => readdirSync(folder.file("playground/save"));
  const turn = ({ text }) => Number(/ T:(\d+)/.exec(text)?.[1]);
  /** Dismisses messages until the cursor rests on the hero. */
  const map = () =>
    waitFor("the hero", async () => {
      const screen = await peer.call("screen/look");
      if (screen.text.includes("--More--")) await peer.call("screen/press", { keys: ["Space"] });
      else return screen.text.split("\n")[screen.cursor.y]?.[screen.cursor.x] === "@" && turn(screen) > 0 && screen;
    });

  const start = await map();
  assert.match(start.text, /Agent the Stripling/);
  const { payload } = await peer.call("host/wait", { channel: "hero/status", cursor: 0 });
  assert.deepEqual(payload, { level: 1, health: Number(/HP:(\d+)/.exec(start.text)![1]) });

  const [rows, { x, y }] = [start.text.split("\n"), start.cursor];
  const [key, [right, down]] = Object.entries(STEPS).find(([, [right, down]]) => rows[y + down]?.[x + right] === ".")!;
  await peer.call("screen/press", { keys: [key] });
  await peer.call("screen/wait", { pattern: ` T:${turn(start) + 1}\\b|--More--`, timeout: 40 });
  const walked = await map();
  assert.deepEqual(walked.cursor, { x: x + right, y: y + down });

  await peer.call("screen/press", { keys: ["S"] });
  assert.ok((await peer.call("screen/wait", { pattern: "^Really save", timeout: 40 })).matched);
  await peer.call("screen/press", { keys: ["y"] });
  await host.said(/The game exited with code 0/);
  assert.match((await peer.call("screen/look")).text, /Be seeing you/);
  assert.equal(saves().length, 1);

  await peer.call("host/game", { action: "start" });
  const restored = await map();
  assert.deepEqual([restored.cursor, turn(restored), saves()], [walked.cursor, turn(walked), []]);
  await peer.call("host/game", { action: "stop" });
  assert.equal(saves().length, 1);
});
