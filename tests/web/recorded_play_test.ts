// A person's play becomes a scenario that passes, and that fails on a changed game.
import assert from "node:assert/strict";
import { join } from "node:path";
import { LOVE } from "../support/engines.ts";
import { Folder } from "../support/folder.ts";
import { runHost, startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { ROOT } from "../support/paths.ts";
import type { Peer } from "../support/peer.ts";
import { loop, pygameHost, pygameTest } from "../support/pygame.ts";
import { waitFor } from "../support/wait.ts";
import { addressOf, chromium, startBrowser } from "./browser.ts";
import { WITH_PAGE } from "./paged_host.ts";
import { personAt, placeOf, takeOver } from "./person.ts";

async function passFrames(peer: Peer, count: number) {
  const frame = async () => (await peer.call("host/status")).game.frame;
  const from = await frame();
  await waitFor(`${count} frames`, async () => await frame() >= from + count);
}

/** A host that records one of the games in `fixtures/trust/`. */
async function recording(name: string) {
  const folder = Folder.copyOf(join(ROOT, "tests/fixtures/trust", name));
  const host = await startHost({ folder, args: WITH_PAGE });
  const peer = await host.connect();
  await peer.call("host/record", { action: "start", fresh: true });
  return {
    host,
    peer,
    async stop(): Promise<string> {
      const { text } = await peer.call("host/record", { action: "stop", file: "play.test.toml" });
      await peer.call("host/game", { action: "stop" });
      const replay = await runHost({ folder, args: ["test"] });
      assert.equal(replay.code, 0, replay.stdout + text);
      return text;
    },
    async failureWith(file: string, right: string, wrong: string) {
      folder.write(file, folder.read(file)!.replace(right, wrong));
      const { code, stdout } = await runHost({ folder, args: ["test"] });
      assert.equal(code, 1, stdout);
      return stdout;
    },
    async [Symbol.asyncDispose]() {
      await host[Symbol.asyncDispose]();
      folder[Symbol.dispose]();
    },
  };
}

testNeeding([chromium(), ...LOVE.lacks], "a play in the browser, with a check by a click, is replayed", async () => {
  await using game = await recording("love");
  const get = async (path: string) => (await game.peer.call("engine/get", { path })).value;
  {
    await using browser = await startBrowser();
    const page = await browser.open(addressOf(game.host));
    const frames = (count: number) => passFrames(game.peer, count);
    await page.getByText("To check a text, press Add a check and then click the text.").waitFor();
    await takeOver(page);
    await frames(40);
    await page.mouse.move(...await placeOf(page, 240, 150), { steps: 8 });
    await page.mouse.click(...await placeOf(page, 240, 150));
    await waitFor("the first apple", async () => await get("game.score") > 0);
    await page.keyboard.down("ArrowRight");
    await frames(50);
    await page.keyboard.up("ArrowRight");
    await frames(110);
    await page.getByRole("button", { name: "Add a check" }).click();
    await page.getByRole("button", { name: "Check for Harvest is over" }).click();
    await page.getByText("Added a check for “Harvest is over”.").waitFor();
    await page.locator("details.call", { hasText: "screen/wait" }).waitFor();
    assert.equal(await page.locator("details.call", { hasText: /screen\/(press|click|play|move)/ }).count(), 2);
  }
  const score = await get("game.score");
  const text = await game.stop();
  assert.match(text, /call = "screen\/click"\nargs = .*text = "Start"/);
  assert.match(text, /call = "screen\/press"\nargs = .*keys = \["ArrowRight"\], hold = /);
  assert.match(text, /args = \{ text = "Harvest is over"/);
  assert.match(text, new RegExp(`You picked ${score}`));
  assert.match(await game.failureWith("main.lua", "200, 150, 10", "200, 150, 11"), /score|Score|picked/i);
});

pygameTest("each input of a person's falls on the same frame in a replay", async () => {
  await using game = await pygameHost({ engine: { watch: { heard: "heard" } } }, { args: WITH_PAGE });
  const { peer, folder } = game;
  const source = loop(
    "frame, heard = 0, 0",
    `
    frame += 1
    for event in events:
        if event.type in (pygame.KEYDOWN, pygame.KEYUP, pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP):
            heard += frame * (event.type + event.dict.get("key", 0) % 97 + sum(event.dict.get("pos", ())))`,
  );
  folder.write("game/game.py", source);
  await peer.call("host/record", { action: "start", fresh: true });
  using person = await personAt(game.host);
  const frames = (count: number) => passFrames(peer, count);
  const button = (isDown: boolean, x: number) => person.send({ type: "button", button: "left", isDown, x, y: 9 });
  for (const changes of ["+a -a", "+b", "-b", "+Shift", "+W", "+Right -Shift", "-W -Right"]) {
    person.keys(changes);
    await frames(changes.includes("+") ? 7 : 40);
  }
  for (const isDown of [true, false]) button(isDown, 5);
  await frames(40);
  button(true, 20);
  await frames(8);
  person.send({ type: "move", x: 40, y: 9 });
  button(false, 40);
  person.send({ type: "wheel", by: 2, x: 40, y: 9 });
  await frames(40);
  person.send({ type: "text", text: "Hi" });
  await frames(20);
  person.keys("+z");
  await frames(5);
  const { text } = await peer.call("host/record", { action: "stop", file: "play.test.toml" });
  await peer.call("host/game", { action: "stop" });
  assert.match(text, /keys = \["z"\], hold = .*\nexpect.* heard = \d+/);

  const replay = await runHost({ folder, args: ["test"] });
  assert.equal(replay.code, 0, replay.stdout + text);
  folder.write("game/game.py", source.replace("frame += 1", "frame += 2"));
  assert.match((await runHost({ folder, args: ["test"] })).stdout, /expected "watch.heard" to be/);
});

pygameTest("a paddle that follows the mouse is at the same place in each frame of a replay", async () => {
  await using game = await pygameHost({}, { args: WITH_PAGE });
  const { peer, folder } = game;
  const source = loop(
    "frame, total, font = 0, 0, pygame.font.Font(None, 30)\nscreen = pygame.display.set_mode((400, 200))",
    `
    frame += 1
    x = pygame.mouse.get_pos()[0]
    if x < 390: total = (total + x * frame) % 99991
    screen.fill("black")
    screen.fill("white", (x - 20, 180, 40, 8))
    screen.blit(font.render(f"Total {total}" if x >= 390 else "Playing", True, "white"), (10, 10))`,
  );
  folder.write("game/game.py", source);
  await peer.call("host/record", { action: "start", fresh: true });
  // An agent's waits and reads meanwhile must not shift the play.
  const waiting = peer.call("screen/wait", { text: "Total", timeout: 500, look: false });
  const frames = (count: number) => passFrames(peer, count);
  await frames(1);
  using person = await personAt(game.host);
  const sweep = async (...places: number[]) => {
    for (const x of places) {
      person.send({ type: "move", x, y: 90 });
      await frames(1);
      await game.get("frame");
    }
  };
  await sweep(30, 60, 90, 120);
  await frames(30);
  await sweep(200, 180);
  // Keys and clicks in the middle of a movement must not shift it.
  for (const x of [160, 150]) {
    person.keys("+a -a");
    await sweep(x, x - 3, x - 6);
  }
  for (const isDown of [true, false]) person.send({ type: "button", button: "left", isDown, x: 140, y: 90 });
  await sweep(250, 300, 395);
  assert.equal((await waiting).matched, true);
  const total = await game.get("total");
  await frames(10);
  const { text } = await peer.call("host/record", { action: "stop", file: "play.test.toml" });
  await peer.call("host/game", { action: "stop" });
  assert.match(text, new RegExp(`Total ${total}`));
  const replay = await runHost({ folder, args: ["test"] });
  assert.equal(replay.code, 0, replay.stdout + text);
  folder.write("game/game.py", source.replace("x * frame", "x * frame + (x == 120)"));
  assert.equal((await runHost({ folder, args: ["test"] })).code, 1);
});

testNeeding(
  [program("Xvfb"), program("wish")],
  "a person's clicks in a window are replayed by their text",
  async () => {
    await using game = await recording("window");
    const shows = (text: string) =>
      waitFor(text, async () => (await game.peer.call("screen/read")).text.includes(text));
    using person = await personAt(game.host);
    const click = (x: number, y: number) => {
      for (const step of [3, 2, 1, 0]) person.send({ type: "move", x: x - 30 * step, y });
      for (const isDown of [true, false]) person.send({ type: "button", button: "left", isDown, x, y });
    };
    await shows("New");
    click(260, 142);
    await shows("Save");
    click(420, 307);
    await shows("Shift saved");
    assert.match(await game.stop(), /call = "screen\/click"\nargs = .*text = "Save"/);
    assert.match(await game.failureWith("game.tcl", "Shift saved", "Disk is full"), /screen shows.*Disk is full/);
  },
);
