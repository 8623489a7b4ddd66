// What the channel carries of the screen, and that watching changes nothing. No browser takes part.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { encodePng } from "../../src/picture/encode_png.ts";
import { blankPicture, type Picture, pixelsOf } from "../../src/picture/picture.ts";
import { TERMINAL_GAME, terminalHost } from "../screen/terminal_host.ts";
import { ENGINES, HEADLESS_GODOT, playingIn } from "../support/engines.ts";
import { testSourceAndExecutable } from "../support/executable.ts";
import { Folder } from "../support/folder.ts";
import { HostProcess, startHost } from "../support/host_process.ts";
import { program, testNeeding } from "../support/needs.ts";
import { isFrozen, waitFor } from "../support/wait.ts";
import { BLUE, GREEN, pictureIn, playing, RED, TkProgram, WHITE } from "../support/windowed.ts";
import { servedOnWindows, windowsTest } from "../support/windows.ts";
import { openChannel, patched } from "./page_channel.ts";
import { WITH_PAGE } from "./paged_host.ts";

const TK = [program("Xvfb"), program("wish")];
const PAGED = { args: WITH_PAGE };

/** A page that watches. It draws only inside `until`, so otherwise it is a slow one. */
async function watch(host: HostProcess, token?: string) {
  const channel = await openChannel(host, token, crypto.randomUUID());
  channel.send({ type: "watch", isOn: true });
  // deno-lint-ignore no-explicit-any
  type View = any;
  let picture: Picture | undefined;
  const page = {
    ...channel,
    colours: () => picture && pixelsOf(picture).map((pixel) => pixel & 0xffffff),
    async until(holds: (view: View) => unknown): Promise<View> {
      for (;;) {
        const { view, bytes } = await channel.next("screen");
        if ("patch" in view) picture = patched(picture, view.patch, bytes);
        channel.send({ type: "drawn" });
        if (holds(view)) return { ...view, bytes };
      }
    },
    /** Waits for two beats, in which the host has looked several times, and gives what it has sent of the screen. */
    async afterAWhile() {
      channel.heard.splice(0, Infinity, ...channel.heard.filter(({ type }) => type === "screen"));
      await channel.next("ping").then(() => channel.next("ping"));
      return channel.heard.filter(({ type }) => type === "screen");
    },
  };
  return page;
}

testSourceAndExecutable(TK, "a window's changes are pushed, and a slow page skips to the newest", async (install) => {
  using game = new TkProgram();
  using folder = new Folder();
  await using it = await playing(game.command, {}, { ...install(folder), folder, ...PAGED });
  using page = await watch(it.host);
  await page.until(() => page.colours()?.at(-1) === BLUE && page.colours()![0] === WHITE);
  using slow = await watch(it.host);
  await waitFor("a first picture", () => slow.heard.some(({ type }) => type === "screen"));
  assert.equal((await slow.afterAWhile()).length, 1);

  await game.do("place [frame .dot -background #ff0000 -width 4 -height 4] -x 200 -y 100");
  const { patch } = await page.until(() => page.colours()![100 * 300 + 200] === RED);
  assert.deepEqual(patch.parts, [{ x: 192, y: 96, width: 32, height: 32 }]);
  for (const colour of ["#ffff00", "#00ff00"]) {
    await game.do(`.dot configure -background ${colour}`);
    await page.until(() => page.colours()![100 * 300 + 200] === parseInt(colour.slice(1), 16));
  }
  assert.deepEqual(await page.afterAWhile(), []);
  assert.deepEqual(page.colours(), pictureIn(await it.peer.call("screen/look")).colours);

  assert.equal(slow.heard.filter(({ type }) => type === "screen").length, 1);
  await slow.until(() => true).then(() => slow.until(() => true));
  assert.deepEqual(slow.colours(), page.colours());

  page.send({ type: "watch", isOn: false });
  await page.afterAWhile();
  await game.do(". configure -background #ff0000");
  await slow.until(() => slow.colours()!.at(-1) === RED);
  assert.deepEqual(await page.afterAWhile(), []);
});

windowsTest("the page gets each change of a window", async () => {
  using game = new TkProgram();
  const manifest = { game: { command: game.command }, screen: { kind: "window" } };
  await using it = await servedOnWindows({ manifest, args: ["--ui-port", "0"] });
  using page = await watch(it.host);
  await page.until(() => page.colours()?.at(-1) === BLUE);
  await game.do(". configure -background #00ff00");
  await page.until(() => page.colours()!.at(-1) === GREEN);
}, { desktop: true });

testNeeding(TK, "a patch names the size of screen/look's picture, and a paused game stays frozen", async () => {
  using game = new TkProgram(". configure -background #00ff00; wm geometry . 2400x600+0+0");
  await using it = await playing(game.command, { size: "2400x600", max_image: 200, pause: true }, PAGED);
  // Only a call lets it paint.
  await waitFor("the whole picture", async () => {
    const { colours } = pictureIn(await it.peer.call("screen/wait", { until: "timeout", timeout: 0.1 }));
    return colours.at(-1) === GREEN && colours[0] !== GREEN;
  });
  const { width, height } = await it.peer.call("screen/look");
  const { pid } = (await it.peer.call("host/status")).game;
  await waitFor("the freeze", () => isFrozen(pid));
  const switches = () => /^voluntary.*/m.exec(Deno.readTextFileSync(`/proc/${pid}/status`))![0];
  const before = switches();
  using page = await watch(it.host);
  const { patch } = await page.until(() => page.colours()?.at(-1) === GREEN && page.colours()![0] === WHITE);
  assert.deepEqual([patch.size, patch.whole], [{ width, height }, { width: 1920, height: 480 }]);
  assert.deepEqual(await page.afterAWhile(), []);
  assert.equal(switches(), before);
});

Deno.test("a terminal is pushed without its secrets, and only while the role may look", async () => {
  const [token, secret] = ["watcher-0123456789abcdef", "hunter2-hunter2"];
  const tables = { roles: { watcher: { token, allow: ["screen/look"] } }, game: { env: { A: "{{env.PASSWORD}}" } } };
  await using game = await terminalHost(tables, "hello", { ...PAGED, env: { PASSWORD: secret } });
  using page = await watch(game.host, token);
  await game.draw(` \x1b[31m${secret}`);
  const { terminal } = await page.until((view) => view.terminal?.text.includes("mark 1"));
  assert.deepEqual([terminal.width, terminal.height], [80, 24]);
  assert.match(terminal.text, /hello \[hidden\]/);
  assert.doesNotMatch(JSON.stringify(terminal), /hunter2/);

  game.host.writeManifest({ ...game.manifest, roles: { watcher: { token, allow: ["host/status"] } } });
  await page.until((view) => view.problem);
  await game.draw("more");
  assert.deepEqual(await page.afterAWhile(), []);
});

Deno.test("watching does not launch a game, and shows it once it runs", async () => {
  const manifest = { game: { command: TERMINAL_GAME }, screen: { kind: "terminal" }, ui: { port: 0 } };
  await using host = new HostProcess({ manifest, files: { "draw.txt": "hello" }, args: ["mcp"], ownsStdio: true });
  const [, uiPort] = await host.said(/Live page: http:\/\/127.0.0.1:(\d+)/);
  const bridge = await waitFor("the bridge file", () => host.folder.read(".config/gabp/bridge.json"));
  host.bridge = { ...JSON.parse(bridge), metadata: { uiPort } };
  const peer = await host.connect();
  using page = await watch(host);
  assert.match((await page.until(() => true)).problem, /has not been started/);
  assert.equal((await peer.call("host/status")).game.state, "idle");
  await peer.call("screen/look");
  await page.until((view) => view.terminal?.text.includes("hello"));
});

Deno.test("a manifest's own screen/look is asked again and again, and its picture sent when it is new", async () => {
  const [first, second] = await Promise.all([3, 4].map((width) => encodePng(blankPicture({ width, height: 2 }))));
  const tools = { "screen/look": { description: "Look.", file: "shot.png", output: "image", tags: ["read-only"] } };
  await using host = await startHost({ manifest: { tools }, files: { "shot.png": first }, ...PAGED });
  using page = await watch(host);
  const { file, bytes } = await page.until(() => true);
  assert.deepEqual([file, Buffer.from(bytes)], [{ mimeType: "image/png" }, first]);
  assert.deepEqual(await page.afterAWhile(), []);
  host.folder.write("next.png", second);
  Deno.renameSync(host.folder.file("next.png"), host.folder.file("shot.png"));
  assert.deepEqual(Buffer.from((await page.until(() => true)).bytes), second);
});

for (const engine of ENGINES) {
  testNeeding(
    engine.lacks,
    `${engine.kind}: a play that is watched goes and is recorded as one that is not`,
    async () => {
      const play = async (isWatched: boolean) => {
        const watched = Object.fromEntries(["x", "roll", "ticks"].map((it) => [it, engine.path(it)]));
        await using game = await playingIn(engine, { engine: { seed: 7, watch: watched } }, PAGED);
        const results = [await game.step({ frames: 2 })];
        using page = isWatched ? await watch(game.host) : undefined;
        await page?.until((view) => view.patch);
        // From here on it draws each change at once.
        page?.socket.addEventListener("message", () => page.send({ type: "drawn" }));
        await page?.afterAWhile();
        await game.peer.call("host/record", { action: "start" });
        for (let round = 0; round < 3; round++) {
          results.push(await game.peer.call("screen/press", { keys: ["Right"], hold: 0.2 }));
          results.push(await game.peer.call("screen/wait", { until: "still" }));
          results.push(await game.step({ frames: 200 }));
        }
        return [results, (await game.peer.call("host/record", { action: "stop" })).text.replace(/^#.*/gm, "")];
      };
      assert.deepEqual(await play(true), await play(false));
    },
  );
}

testNeeding(HEADLESS_GODOT.lacks, "a headless engine is said to have no picture", async () => {
  await using game = await playingIn(HEADLESS_GODOT, {}, PAGED);
  await game.step();
  using page = await watch(game.host);
  assert.match((await page.until(() => true)).problem, /--headless, and so draws no picture/);
});
