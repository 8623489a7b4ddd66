import assert from "node:assert/strict";
import { runHost } from "../support/host_process.ts";
import { linux, testNeeding } from "../support/needs.ts";
import { terminalHost } from "./terminal_host.ts";

testNeeding([linux()], "a terminal's text", async (t) => {
  await using game = await terminalHost({}, "\x1b[?1000h\x1b[?1006h│漢字 one│two│\r\n  Score: 100   [ Go on ]");
  const { peer } = game;
  await peer.call("screen/wait", { text: "go on" });

  await t.step("is read exactly, with the cells of each label", async () => {
    assert.deepEqual(await peer.call("screen/read"), {
      text: "│漢字 one│two│\n  Score: 100   [ Go on ]",
      lines: [
        { text: "漢字 one", x: 1, y: 0, width: 8, height: 1 },
        { text: "two", x: 10, y: 0, width: 3, height: 1 },
        { text: "Score: 100", x: 2, y: 1, width: 10, height: 1 },
        { text: "[ Go on ]", x: 15, y: 1, width: 9, height: 1 },
      ],
    });
    assert.deepEqual(await peer.call("screen/read", { region: [9, 1, 3, 1] }), {
      text: "100",
      lines: [{ text: "100", x: 9, y: 1, width: 3, height: 1 }],
    });
  });

  await t.step("is waited for, with its number whole", async () => {
    const wait = (args: object) => peer.call("screen/wait", { timeout: 0, look: false, ...args });
    assert.deepEqual(await wait({ text: "ONE" }), { matched: true, at: { x: 6, y: 0, width: 3, height: 1 } });
    assert.equal((await wait({ text: "Score: 10", region: [0, 1, 11, 1] })).matched, false);
    assert.equal((await wait({ pattern: "two", ignore: [[10, 0, 3, 1]] })).matched, false);
    assert.equal((await wait({ pattern: "three", gone: true })).matched, true);
  });

  await t.step("is clicked in its middle", async () => {
    await peer.call("screen/click", { text: "Go on", look: false });
    await game.received("\x1b[<0;20;2M\x1b[<0;20;2m");
  });

  await t.step("is waited for after input, while another client gives the input that brings it", async () => {
    const waiting = peer.call("screen/press", {
      keys: "a",
      wait: { text: "Done", timeout: 40 },
      look: false,
      read: true,
    });
    await game.received("a");
    await (await game.host.connect()).call("screen/press", { keys: "b", look: false });
    game.write("\r\nDone");
    const { matched, text, cursor } = await waiting;
    assert.deepEqual([matched, text.endsWith("\nDone"), cursor], [true, true, undefined]);
  });

  await t.step("is waited for before a click, which holds up its own client's input and no other's", async () => {
    const click = peer.call("screen/click", { text: "Late", timeout: 40, look: false });
    const next = peer.call("screen/press", { keys: "d", look: false });
    await peer.call("screen/look");
    await (await game.host.connect()).call("screen/press", { keys: "c", look: false });
    game.write("\r\nLate");
    await Promise.all([click, next]);
    await game.received("bc\x1b[<0;3;4M\x1b[<0;3;4md");
  });
});

testNeeding([linux()], "a scenario whose wait runs out says what the screen shows", async () => {
  const { stdout } = await runHost({
    manifest: { game: { command: ["sh", "-c", "echo Game over; cat"] }, screen: { kind: "terminal" } },
    files: { "a.test.toml": `[[steps]]\ncall = "screen/wait"\nargs = { text = "You win", timeout = 0 }` },
    args: ["test"],
  });
  assert.match(stdout, /step 1, screen\/wait: "matched" must be true, got false\. The screen shows "Game over"\./);
  assert.match(stdout, /"Game over"\. The step asked for text = "You win", timeout = 0\.$/m);
});
