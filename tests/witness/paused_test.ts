import assert from "node:assert/strict";
import { startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";

const GAME = `
import curses, time
def play(screen):
    screen.timeout(20)
    began, picks = time.time(), 0
    while True:
        screen.addstr(0, 0, f"Gold {int(time.time() - began)}   Picks: {picks}")
        picks += screen.getch() == ord("b")
curses.wrapper(play)
`;

testNeeding(
  [program("python3")],
  "a paused game's counter is left out, and a batch with a sleep is told call by call",
  async () => {
    const manifest = { game: { command: ["python3", "game.py"] }, screen: { kind: "terminal", pause: true } };
    await using host = await startHost({ manifest, files: { "game.py": GAME }, args: ["serve"] });
    const peer = await host.connect();
    await peer.call("host/record", { action: "start", fresh: true });
    const buy = { call: "screen/press", args: { keys: ["b"], wait: { text: "Picks: 1" } } };
    await peer.call("host/batch", { steps: [buy, { sleep: "10ms" }] });
    const { text } = await peer.call("host/record", { action: "stop" });
    assert.match(text, /"Gold", "Picks: 0"/);
    assert.doesNotMatch(text, /Gold \d|host\/batch/);
  },
);
