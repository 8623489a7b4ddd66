import assert from "node:assert/strict";
import { program, testNeeding } from "../../support/needs.ts";
import {
  BLACK,
  BLUE,
  GREEN,
  lookUntil,
  pictureIn,
  playing,
  refusal,
  TkProgram,
  WHITE,
} from "../../support/windowed.ts";

const NEEDS = ["Xvfb", "wish"].map(program);

testNeeding(NEEDS, "a child's window is followed from its splash screen through a resize to a new window", async () => {
  using tk = new TkProgram(
    "wm withdraw .; pane .helper red 10x10+0+0; pane .splash #00ff00 500x400+0+0; wm overrideredirect .splash 1;" +
      "place [label .splash.text -text Loading] -x 0 -y 0",
  );
  await using game = await playing(["sh", "-c", 'sleep 0.3; "$@"; exit', "launcher", ...tk.command]);
  const { peer } = game;
  assert.equal(pictureIn(await peer.call("screen/look")).at(250, 200), GREEN);

  await tk.do("destroy .splash; wm deiconify .");
  await lookUntil(peer, "the game", (it) => it.size === "300x200" && it.at(0, 0) === WHITE && it.at(10, 10) === BLUE);
  await tk.do("wm geometry . 1000x700+900+500");
  await lookUntil(peer, "the part off the display", (it) => it.size === "1000x700" && it.at(999, 699) === BLUE);

  await tk.do("wm withdraw .");
  assert.match(await refusal(peer, "screen/look"), /no window now.*screen\/wait/);
  assert.match(await refusal(peer, "screen/press", { keys: ["x"] }), /no window now/);
  await tk.do("pane .anew #00ff00 320x240+7+9");
  await lookUntil(peer, "the new window", (it) => it.size === "320x240" && it.at(5, 5) === GREEN);
  await peer.call("screen/press", { keys: ["a"], look: false });
  await tk.heard("down a .anew");
});

testNeeding(NEEDS, "a dialog and a menu are in the picture, also past the window's edge, and take input", async () => {
  using tk = new TkProgram();
  await using game = await playing(tk.command);
  const { peer } = game;
  await tk.do("pane .dialog #00ff00 100x100+50+150; wm transient .dialog .");
  const picture = await lookUntil(peer, "the dialog", (it) => it.size === "350x200" && it.at(60, 60) === GREEN);
  assert.deepEqual([picture.at(0, 0), picture.at(50, 0), picture.at(349, 199)], [BLACK, WHITE, BLUE]);
  await peer.call("screen/press", { keys: ["a"], look: false });
  await peer.call("screen/click", { x: 5, y: 56, look: false });
  await peer.call("screen/click", { x: 300, y: 20, look: false });
  await peer.call("screen/press", { keys: ["b"], look: false });
  await tk.heard("up b");
  assert.deepEqual(
    tk.said.filter((it) => /^(down|press)/.test(it)),
    ["down a .dialog", "press 1 5 6 .dialog", "press 1 250 20 .", "down b ."],
  );
  assert.match(await refusal(peer, "screen/click", { x: 5, y: 5 }), /no window at that point/);

  await tk.do(
    "destroy .dialog; menu .menu -tearoff 0 -background #00ff00; .menu add command -label Quit -command {say chosen}",
  );
  await tk.do("tk_popup .menu 390 295");
  const [width, height] = (await lookUntil(peer, "the menu", (it) => it.colours.includes(GREEN))).size.split("x");
  await peer.call("screen/click", { x: +width - 8, y: +height - 8, look: false });
  await tk.heard("chosen");
});

testNeeding(NEEDS, "title picks one of a game's windows, and leaves its others out", async () => {
  using tk = new TkProgram("pane .editor #00ff00 600x400+0+0; wm title .editor Editor");
  await using game = await playing(tk.command, { title: "^Blue" });
  const picture = pictureIn(await game.peer.call("screen/look"));
  assert.deepEqual([picture.size, picture.colours.includes(GREEN)], ["300x200", false]);
  await tk.do("wm title . Other");
  assert.match(await refusal(game.peer, "screen/look"), /title that matches \/\^Blue\//);
});

testNeeding(NEEDS, "a window that asks for the full screen fills the private display, and can go back", async () => {
  using tk = new TkProgram("wm attributes . -fullscreen 1");
  await using game = await playing(tk.command, { size: "640x480" });
  await lookUntil(game.peer, "the full screen", ({ size }) => size === "640x480");
  await tk.do("wm attributes . -fullscreen 0");
  await lookUntil(game.peer, "the window", ({ size }) => size === "300x200");
  await tk.do("wm attributes . -zoomed 1");
  await lookUntil(game.peer, "the maximised window", ({ size }) => size === "640x480");
});

testNeeding(NEEDS, "a second window that names no place is put beside the first, and takes input there", async () => {
  using tk = new TkProgram("wm geometry . +0+0");
  await using game = await playing(tk.command);
  await game.peer.call("screen/look");
  await tk.do("pane .score #00ff00 100x200");
  const both = await lookUntil(game.peer, "both windows", (it) => it.size === "402x200" && it.at(350, 50) === GREEN);
  assert.deepEqual([both.at(0, 0), both.at(50, 50)], [WHITE, BLUE]);
  await game.peer.call("screen/click", { x: 310, y: 20, look: false });
  await tk.heard("press 1 8 20 .score");
});
