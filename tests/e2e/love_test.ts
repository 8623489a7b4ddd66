import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { findProgram } from "../../src/system/process/find_program.ts";
import { Folder } from "../support/folder.ts";
import { runHost, startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";
import type { Peer } from "../support/peer.ts";

const LOVE = findProgram("love", ".")!;
const [BLACK, BLUE, YELLOW] = ["000000", "0000ff", "ffff00"];

const DECODER = {
  "conf.lua": "function love.conf(t) t.modules = { image = true, data = true } end",
  "main.lua": `local image = love.image.newImageData("screen.png")
    print(image:getWidth(), image:getHeight(), love.data.encode("string", "hex", image))
    os.exit(0)`,
};

/** Takes a screenshot, has a second LÖVE decode it, and gives the colour of a pixel. */
async function screenshot(peer: Peer) {
  const { mimeType, data } = await peer.call("screen/capture");
  const png = Buffer.from(data, "base64");
  const { stdout } = await runHost({ program: [LOVE, "."], files: { ...DECODER, "screen.png": png } });
  const [width, height, pixels] = stdout.split("\t");
  assert.deepEqual([mimeType, png.toString("latin1", 1, 4), width, height], ["image/png", "PNG", "320", "240"]);
  return (x: number, y: number) => pixels.slice(8 * (320 * y + x)).slice(0, 6);
}

/** Plays the example, and returns whether the score, which only a window shows, was in the last screenshot. */
async function play(args: string[]) {
  using folder = Folder.copyOf(join(ROOT, "examples/love"));
  await using host = await startHost({ folder, args, env: { DISPLAY: "", WAYLAND_DISPLAY: "" } });
  const peer = await host.connect();
  assert.deepEqual((await peer.toolNames()).sort(), ["player/move", "screen/capture"]);
  await peer.subscribe("coin/taken");
  const before = await screenshot(peer);
  assert.deepEqual([before(20, 20), before(100, 20)], [BLUE, YELLOW]);

  assert.match((await peer.callError("player/move", { direction: "up" })).message, /a wall is in the way/);
  await peer.call("player/move", { direction: "right" });
  assert.deepEqual(await peer.call("player/move", { direction: "right" }), { x: 2, y: 0, score: 1 });
  assert.deepEqual(await peer.nextEvent("coin/taken"), { left: 2 });
  assert.deepEqual((await peer.result("state/get", {})).state.coins, [{ x: 5, y: 3 }, { x: 1, y: 4 }]);
  const after = await screenshot(peer);
  assert.deepEqual([after(20, 20), after(100, 20)], [BLACK, BLUE]);
  return Array.from({ length: 50 }, (_, x) => after(250 + x, 11)).some((colour) => colour !== BLACK);
}

testNeeding([program("love")], "the LÖVE example is played and pictured without a display", async () => {
  assert.equal(await play([]), false);
});

testNeeding([program("love"), program("xvfb-run")], "the LÖVE example's screenshot shows its window", async () => {
  assert.equal(await play(["--", "xvfb-run", "--auto-servernum", LOVE, "."]), true);
});
