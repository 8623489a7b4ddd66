// The desktop here is an Xvfb of the test's own, with a red stranger on it beside the blue game.
import assert from "node:assert/strict";
import { program, testNeeding } from "../../support/needs.ts";
import type { Peer } from "../../support/peer.ts";
import { waitFor } from "../../support/wait.ts";
import {
  BLUE,
  lookUntil,
  type pictureIn,
  playing,
  RED,
  refusal,
  startDesktop,
  TkProgram,
} from "../../support/windowed.ts";

const NEEDS = ["Xvfb", "wish", "openbox", "xprop", "xkbcomp"].map(program);
const [SHIFT, LEFT_BUTTON] = [1, 1 << 8];
const STRANGER = "wm title . Mail; . configure -background #ff0000; wm geometry . 200x200+550+350";

async function desktop({ manager = false, launches = true, screen = {} } = {}) {
  await using stack = new AsyncDisposableStack();
  const display = stack.use(await startDesktop());
  if (manager) {
    display.start(["openbox"]);
    await waitFor(
      "openbox",
      async () => /window id/.test(await display.run("xprop", "-root", "_NET_SUPPORTING_WM_CHECK")),
    );
  }
  const [game, stranger] = [stack.use(new TkProgram()), stack.use(new TkProgram(STRANGER))];
  display.start(stranger.command);
  await stranger.do("update");
  if (!launches) display.start(game.command);
  const { peer, host } = stack.use(
    await playing(launches ? game.command : undefined, { display: "desktop", ...screen }, { env: display.env }),
  );
  await lookUntil(peer, "the game", (it) => it.size === "300x200" && it.at(150, 100) === BLUE);
  const focus = (on: TkProgram) =>
    waitFor("the focus", async () => await on.do("focus -force .; update; focus") === ".");
  const cover = async () => {
    await stranger.do("wm attributes . -topmost 1; raise .; update; wm geometry . +200+150");
    await waitFor("the stranger to move", async () => Number(await stranger.do("winfo rootx .")) < 250);
  };
  const owned = stack.move();
  return { display, game, stranger, host, peer, focus, cover, [Symbol.asyncDispose]: () => owned.disposeAsync() };
}

for (const manager of [false, true]) {
  const where = manager ? "under a window manager" : "with no window manager";

  testNeeding(NEEDS, `${where}, input fails without the focus or under another window, and goes nowhere`, async () => {
    await using it = await desktop({ manager });
    const { peer, game, stranger } = it;
    await it.focus(stranger);
    const inputs = { press: { keys: ["x"] }, type: { text: "x" }, click: { x: 20, y: 20 }, scroll: { by: 1 } };
    for (const [tool, args] of Object.entries(inputs)) {
      assert.match(await refusal(peer, `screen/${tool}`, args), /does not have the focus/);
    }
    await it.cover();
    await it.focus(game);
    assert.match(await refusal(peer, "screen/click", { x: 250, y: 150 }), /another window covers/);
    await peer.call("screen/click", { x: 20, y: 30, look: false });
    await peer.call("screen/press", { keys: ["a"], look: false });
    await game.heard("up a");
    assert.deepEqual(game.said, ["press 1 20 30 .", "release 1 20 30", "down a .", "up a"]);
    await stranger.do("update");
    assert.deepEqual(stranger.said, []);
  });

  testNeeding(NEEDS, `${where}, a picture shows the game beneath another window, and never that window`, async () => {
    await using it = await desktop({ manager });
    const isGame = (size: string) => (picture: ReturnType<typeof pictureIn>) => {
      assert.ok(!picture.colours.includes(RED));
      return picture.size === size && picture.at(250, 150) === BLUE;
    };
    await it.cover();
    await lookUntil(it.peer, "the covered game", isGame("300x200"));
    // A window that paints nothing keeps whatever the display showed in its place.
    await it.game.do(". configure -background {}; wm geometry . 400x300");
    const unpainted = await lookUntil(it.peer, "the larger game", ({ size }) => size === "400x300");
    assert.ok(!unpainted.colours.includes(RED));
    await it.game.do("wm withdraw .; update; wm deiconify .; raise .");
    assert.ok(!(await lookUntil(it.peer, "the game again", () => true)).colours.includes(RED));
    await it.game.do(". configure -background #0000ff");
    await lookUntil(it.peer, "the game's own colour", isGame("400x300"));
  });
}

testNeeding(NEEDS, "a key that is held is let go when the focus leaves the game", async () => {
  await using it = await desktop({ manager: true });
  await it.focus(it.game);
  it.peer.call("screen/press", { keys: ["Shift"], hold: 600 }).catch(() => {});
  await it.game.heard("down Shift_L .");
  await it.focus(it.stranger);
  await it.stranger.heard("up Shift_L");
});

testNeeding(
  NEEDS,
  "keys are refused while another program has grabbed the keyboard, as a locked screen does",
  async () => {
    await using it = await desktop();
    await it.focus(it.game);
    await it.stranger.do("grab -global .");
    assert.match(await refusal(it.peer, "screen/type", { text: "x" }), /another program has taken/);
    await it.stranger.do("grab release .");
    await it.game.do("grab -global .");
    await it.peer.call("screen/type", { text: "a", look: false });
    await it.game.heard("down a .");
    assert.deepEqual(it.stranger.said, []);
  },
);

testNeeding(
  NEEDS,
  "title finds a game that the host did not launch, and will not guess between two programs",
  async () => {
    await using it = await desktop({ manager: true, launches: false, screen: { title: "Blue" } });
    await it.focus(it.game);
    await it.peer.call("screen/press", { keys: ["a"], look: false });
    await it.game.heard("down a .");
    await it.stranger.do("wm title . {Blue Game: a review}");
    assert.match(await refusal(it.peer, "screen/look"), /several programs/);
  },
);

testNeeding(NEEDS, "a stranger with the title of a launched game does not stand in for it", async () => {
  await using it = await desktop({ screen: { title: "Blue" } });
  await it.stranger.do("wm title . {Blue Game}");
  await it.game.do("wm withdraw .");
  assert.match(await refusal(it.peer, "screen/look"), /no window of the game/);
});

testNeeding(NEEDS, "the desktop's keyboard is left as it was found", async () => {
  await using it = await desktop();
  const symbols = async () => (await it.display.run("xkbcomp", it.display.env.DISPLAY, "-")).match(/U65E5/g)?.length;
  await it.focus(it.game);
  await it.peer.call("screen/type", { text: "é日", look: false });
  assert.ok(await symbols());
  await it.host.stop();
  assert.equal(await symbols(), undefined);
});

testNeeding(NEEDS, "no key or button stays down after a client has left, a reload, or the host's exit", async () => {
  await using it = await desktop();
  const { game, host } = it;
  await it.focus(game);
  const manifest = JSON.parse(host.folder.read("gabp.json")!);
  const ends = [
    (client: Peer) => client.close(),
    () => host.writeManifest({ ...manifest, screen: { ...manifest.screen, max_image: 500 } }),
    () => host.stop(),
  ];
  for (const end of ends) {
    const client = await host.connect();
    client.call("screen/click", { x: 20, y: 30, holding: "Shift", hold: 600 }).catch(() => {});
    await waitFor("Shift and the button", async () => await it.display.held() === (SHIFT | LEFT_BUTTON));
    await end(client);
    await waitFor("their release", async () => await it.display.held() === 0);
  }
});
