// `xev` prints each key and button that its window gets, and knows nothing of us.
import assert from "node:assert/strict";
import { executable, installExecutable } from "../../support/executable.ts";
import { Folder } from "../../support/folder.ts";
import type { RunOptions } from "../../support/host_process.ts";
import { program, testNeeding } from "../../support/needs.ts";
import { waitFor } from "../../support/wait.ts";
import { BLUE, GREEN, lookUntil, pictureIn, playing, TkProgram } from "../../support/windowed.ts";

const NEEDS = ["Xvfb", "xev", "setxkbmap"].map(program);
const TEXT = "Hi, <Zoë>! ÉßŒ € @{|}~^` привет, ЖУК και 日本語のテキストを入力 😀 yz";

async function xev({ geometry = "400x300", before = ":", screen = {} } = {}, options: RunOptions = {}) {
  const line = `${before}; exec stdbuf -oL xev -geometry ${geometry} -event keyboard -event mouse >events`;
  const game = await playing(["sh", "-c", line], screen, options);
  const events = (kind: RegExp) =>
    (game.host.folder.read("events") ?? "").split("\n\n").filter((it) => kind.test(it)).map((it) => ({
      kind: /^\w+/.exec(it)![0],
      time: Number(/time (\d+)/.exec(it)?.[1]),
      at: /, \((-?\d+,-?\d+)\), root/.exec(it)?.[1],
      name: /keysym \w+, (\w+)|button (\d)/.exec(it)?.slice(1).join(""),
      text: /XmbLookupString gives \d+ bytes: \(.*?\) "(.*)"$/m.exec(it)?.[1] ?? "",
    }));
  /** Waits until the events of a kind, each as `shown` gives it, are those expected. */
  const got = (kind: RegExp, shown: (event: ReturnType<typeof events>[0]) => string, expected: string) => {
    const seen = () => events(kind).map(shown).join("").trim();
    return waitFor(() => `${expected}\nbut xev got ${seen()}`, () => seen() === expected);
  };
  const send = (tool: string, args: object) => game.peer.call(`screen/${tool}`, { ...args, look: false });
  return { ...game, events, got, send };
}

const updown = ({ kind, name }: { kind: string; name?: string }) => `${kind.endsWith("Press") ? "+" : "-"}${name} `;

testNeeding(NEEDS, "named keys and chords arrive in order, and a held key stays down for its time", async () => {
  await using game = await xev();
  await game.send("press", { keys: ["Enter", "Control+s", "A", "Shift+Tab", "w+a", "Numpad4", "F13", "Space"] });
  await game.got(
    /^Key(Press|Release)/,
    updown,
    "+Return -Return +Control_L +s -s -Control_L +Shift_L +A -A -Shift_L +Shift_L +ISO_Left_Tab -ISO_Left_Tab " +
      "-Shift_L +w +a -a -w +KP_4 -KP_4 +F13 -F13 +space -space",
  );
  await game.send("press", { keys: ["Control"], hold: 0.5 });
  const [down, up] = await waitFor(
    "the release",
    () => game.events(/^Key(Press|Release)/).length === 26 && game.events(/^Key(Press|Release)/).slice(-2),
  );
  assert.ok(up.time - down.time >= 490, `held for ${up.time - down.time} ms`);
});

for (const layout of ["us", "de", "fr", "ru,us"]) {
  testNeeding(NEEDS, `any text arrives as it is on the layout ${layout}, also with Caps Lock on`, async () => {
    await using game = await xev({ before: `setxkbmap ${layout}` });
    await game.send("press", { keys: ["CapsLock"] });
    await game.send("type", { text: TEXT });
    await game.got(/^KeyPress/, ({ text }) => text, TEXT);
  });
}

testNeeding(NEEDS, "clicks, drags and the wheel arrive at the points of a scaled picture", async () => {
  await using game = await xev({ geometry: "800x600+30+40", screen: { max_image: 400 } });
  assert.equal(pictureIn(await game.peer.call("screen/look")).size, "400x300");
  await game.send("click", { x: 100, y: 50, button: "right", count: 2 });
  await game.send("drag", { x: 399, y: 299, to: [200, 100] });
  await game.send("scroll", { x: 60, y: 70, by: 1 });
  await game.send("scroll", { by: -1 });
  await game.got(
    /^Button/,
    (event) => `${updown(event)}${event.at} `,
    "+3 201,101 -3 201,101 +3 201,101 -3 201,101 +1 799,599 -1 401,201 +5 121,141 -5 121,141 +4 121,141 -4 121,141",
  );
});

testNeeding(NEEDS, "a relative move goes exactly as far as it is told, however far that is", async () => {
  await using game = await xev();
  await game.send("move", { x: 390, y: 100 });
  await game.send("move", { x: -301, y: 77, relative: true });
  await game.send("click", {});
  await game.got(/^ButtonPress/, ({ at }) => at!, "89,177");
});

testNeeding(NEEDS, "every corner of a window that is larger than the display can be clicked", async () => {
  await using game = await xev({ geometry: "900x700+-50+-20", screen: { size: "640x480" } });
  for (const [x, y] of [[899, 699], [0, 0], [899, 0], [450, 699]]) await game.send("click", { x, y });
  await game.got(/^ButtonPress/, ({ at }) => `${at} `, "899,699 0,0 899,0 450,699");
});

testNeeding([...NEEDS, executable()], "the executable shows a window, and types and clicks in it", async () => {
  using folder = new Folder();
  await using game = await xev({}, installExecutable(folder));
  assert.equal(pictureIn(await game.peer.call("screen/look")).size, "400x300");
  await game.send("type", { text: TEXT });
  await game.send("click", { x: 120, y: 80 });
  await game.got(/^(Key|Button)Press/, ({ kind, text, at }) => kind === "KeyPress" ? text : at!, `${TEXT}120,80`);
});

testNeeding(
  [...NEEDS, program("wish")],
  "input returns the frame that a slow game draws after reading it",
  async () => {
    const slowFrame = "after 400; . configure -background #00ff00; update idletasks";
    using tk = new TkProgram(`bind . <KeyRelease> {. configure -background #ff0000; after 10 {${slowFrame}}}`);
    await using game = await playing(tk.command);
    // Tk answers pings, and does not say so.
    await tk.do("exec xprop -name {Blue Game} -f WM_PROTOCOLS 32a -set WM_PROTOCOLS _NET_WM_PING");
    assert.equal(pictureIn(await game.peer.call("screen/press", { keys: ["a"] })).at(150, 100), GREEN);
  },
);

testNeeding([...NEEDS, program("wish")], "a screen has not settled while its game is busy with a frame", async () => {
  const slowFrame = "after 400; . configure -background #00ff00; update idletasks";
  // Until its timer fires, the game is idle and answers every ping at once.
  using tk = new TkProgram(`bind . <KeyRelease> {. configure -background #ff0000; after 120 {${slowFrame}}}`);
  await using game = await playing(tk.command);
  await tk.do("exec xprop -name {Blue Game} -f WM_PROTOCOLS 32a -set WM_PROTOCOLS _NET_WM_PING");
  assert.equal(pictureIn(await game.peer.call("screen/press", { keys: ["a"] })).at(150, 100), GREEN);
});

testNeeding([...NEEDS, program("wish")], "peek gives what shows only while a key or a button is down", async () => {
  using tk = new TkProgram(
    "foreach it {Key Button} {bind . <$it> {. configure -bg #00ff00}; bind . <${it}Release> {. configure -bg #0000ff}}",
  );
  await using game = await playing(tk.command, { pause: true, settle: "5s" });
  for (const [tool, args] of Object.entries({ press: { keys: ["Shift"] }, click: { x: 50, y: 50 } })) {
    assert.equal(pictureIn(await game.peer.call(`screen/${tool}`, { ...args, peek: true })).at(150, 100), GREEN);
    await game.peer.call("screen/wait", { until: "still" });
    await lookUntil(game.peer, "the release", (it) => it.at(150, 100) === BLUE);
  }
});

testNeeding(
  [...NEEDS, program("wish")],
  "a point given to a game that has grabbed the mouse brings a hint",
  async () => {
    using tk = new TkProgram();
    await using game = await playing(tk.command);
    assert.equal((await game.peer.call("screen/click", { x: 20, y: 30, look: false })).hint, undefined);
    await tk.do("grab -global .");
    assert.match((await game.peer.call("screen/click", { x: 200, y: 100, look: false })).hint, /relative = true/);
    await tk.heard("press 1 200 100 .");
  },
);
