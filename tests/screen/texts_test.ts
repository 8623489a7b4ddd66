import assert from "node:assert/strict";
import { blankPicture } from "../../src/picture/picture.ts";
import { textsMatcher } from "../../src/screen/matcher.ts";
import type { ScreenReader } from "../../src/screen/reading.ts";
import { ScaledFrame } from "../../src/screen/scaled_frame.ts";
import type { Call } from "../../src/service/call.ts";
import { linux, testNeeding } from "../support/needs.ts";
import { terminalHost } from "./terminal_host.ts";

testNeeding([linux()], "a wait for several texts", async (t) => {
  await using game = await terminalHost({}, "Start    Settings\r\nScore: 100");
  const wait = (args: object) => game.peer.call("screen/wait", { timeout: 0, look: false, ...args });

  await t.step("matches when all are there, and gives no box", async () => {
    assert.deepEqual(await wait({ texts: ["score: 100", "START"], timeout: 40 }), { matched: true });
  });

  await t.step("names those that are missing, each with the nearest text", async () => {
    assert.deepEqual(await wait({ texts: ["Start", "Setting", "Score: 10"] }), {
      matched: false,
      hint: `The screen does not show "Setting" (nearest: "Settings") or "Score: 10" (nearest: "Score: 100").`,
    });
  });

  await t.step("heeds region and ignore", async () => {
    const texts = ["Start", "Settings"];
    assert.equal((await wait({ texts, region: [0, 0, 20, 1] })).matched, true);
    assert.match((await wait({ texts, region: [0, 0, 6, 1] })).hint, /^The region does not show "Settings"/);
    assert.equal((await wait({ texts, ignore: [[0, 0, 6, 1]] })).matched, false);
  });

  await t.step("with gone, matches only when none is there", async () => {
    assert.equal((await wait({ texts: ["Quit", "Start"], gone: true })).matched, false);
    assert.equal((await wait({ texts: ["Quit", "Help"], gone: true })).matched, true);
  });

  await t.step("does not add up what different frames show", async () => {
    const args = { keys: "a", look: false, wait: { texts: ["Start", "Won"], timeout: 0.5 } };
    const pressed = game.peer.call("screen/press", args);
    await game.received("a");
    game.write("\x1b[2JWon");
    assert.equal((await pressed).matched, false);
  });

  await t.step("refuses an empty list, an empty text, and a text beside it", async () => {
    for (const args of [{ texts: [] }, { texts: ["a", " "] }, { texts: ["a"], text: "b" }]) {
      assert.match((await game.peer.callError("screen/wait", args)).message, /"texts"/);
    }
  });
});

Deno.test("several texts are sought in an engine's labels first, and the rest in one read of the picture", async () => {
  const line = (text: string, y: number) => {
    return { text, x: 0, y, width: text.length, height: 8, edges: [...Array(text.length + 1).keys()] };
  };
  let reads = 0;
  const reader = { lines: () => (reads++, Promise.resolve([line("Logo", 20), line("Art", 40)])) };
  const view = new ScaledFrame({ ...blankPicture({ width: 60, height: 60 }), labels: [line("Start", 0)] }, 60);
  const found = async (...texts: string[]) => {
    const matcher = await textsMatcher(texts, "all", {}, reader as unknown as ScreenReader);
    return (await matcher.find(view, {} as Call)).matches.length;
  };
  assert.deepEqual([await found("Start"), reads], [1, 0]);
  assert.deepEqual([await found("Start", "Logo", "Art"), reads], [3, 1]);
});
