// deno-lint-ignore-file no-explicit-any
// What a path reaches in a pygame game, and what it does not.
import assert from "node:assert/strict";
import { delimiter } from "node:path";
import { loop, NO_DEVICES, pygameHost, pygameTest, python } from "../support/pygame.ts";

const WORLD = python(`
  import enum, os, sys
  import pygame
  from pygame.locals import *
  from gabp import Adapter

  class Mood(enum.Enum):
      CALM = 1

  class Ship(pygame.sprite.Sprite):
      limit = 9
      def __init__(self, x):
          super().__init__()
          self.rect, self.speed, self.mood, self.reads = Rect(x, 2, 3, 4), pygame.Vector2(1, 2), Mood.CALM, 0
      @property
      def place(self):
          self.reads += 1
          return self.rect.x

  class Point:
      __slots__ = ("x", "unset")
      def __init__(self, x): self.x = x

  class Game:
      def __init__(self):
          self.crowd = [Point(x) for x in range(100_000)]
          self.player = Ship(1)
          self.ships = pygame.sprite.Group(*map(Ship, (30, 10, 20)))
          self.keys = {(1, 2): "wall", "a.b": 1, 7: "seven", Mood.CALM: "calm"}
          self.odd = [float("nan"), 10**30, "\\udc80", b"\\xff", {3, 1, 2}]
          self.text = "x" * 10**7
          self.secrets = [os.environ, dict(os.environ), sys.modules, globals(), sys._getframe(), Adapter("a", token="t")]
      def run(self):
          level = 1
          Menu().run()

  class Menu:
      def run(self):
          level = 2
          while not pygame.event.get(QUIT):
              pygame.display.flip()

  def main():
      pygame.init()
      pygame.display.set_mode((64, 48))
      Game().run()
`);

pygameTest("paths lead through a game that is installed like a library, and not out of it", async (t) => {
  const env = { ...NO_DEVICES, PYTHONPATH: ["dist-packages", "."].join(delimiter) };
  await using game = await pygameHost({ game: { env }, engine: { edit: true } });
  const { get, all, peer } = game;
  await game.run("import library, world\nworld.main()", {
    "dist-packages/world.py": WORLD,
    "dist-packages/library.py": "password = 'of a library'",
  });

  await t.step("a name is looked for from the inside of the stack out", async () => {
    assert.deepEqual(await all("level", "self.player.rect.x", "world.Ship.limit"), [2, 1, 9]);
  });

  await t.step("the tree finds the player among 100,000 objects, and runs no property", async () => {
    const { nodes } = await peer.call("engine/tree", { match: "player" });
    assert.deepEqual(nodes, [{ path: "run.self.player", type: "Ship", box: [1, 2, 3, 4], children: 4 }]);
    assert.deepEqual(await get(nodes[0].path), {
      rect: { x: 1, y: 2, width: 3, height: 4 },
      speed: { x: 1, y: 2 },
      mood: "CALM",
      reads: 0,
    });
    const roots = (await peer.call("engine/tree")).nodes.map((it: any) => it.path);
    assert.deepEqual(roots.filter((it: string) => /^(K_|QUIT|os|sys|library)/.test(it)), []);
  });

  await t.step("groups, rectangles, slots, properties and keys that are no names", async () => {
    const paths = ["ships.1.rect.x", "player.rect.right", "crowd.-1.x", "player.place", "player.limit"];
    assert.deepEqual(await all(...paths.map((it) => `self.${it}`)), [10, 4, 99_999, 1, 9]);
    const { nodes } = await peer.call("engine/tree", { path: "self.keys", depth: 1 });
    const entries = nodes.filter((it: any) => it.path !== "self.keys").map((it: any) => it.path);
    assert.deepEqual(await all(...entries), ["wall", 1, "seven", "calm"]);
    assert.deepEqual(await get("self.odd"), ["<nan>", `<1${"0".repeat(30)}>`, "\ufffd", "\ufffd", [1, 2, 3]]);
    assert.equal((await get("self.text")).length, 2000);
  });

  await t.step("no path reaches the environment, a library, a frame or an adapter", async () => {
    assert.deepEqual(await get("self.secrets"), ["<_Environ>", "<dict>", "<dict>", "<dict>", "<frame>", "<Adapter>"]);
    const inside = ["0.PATH", "0._data", "1.PATH", "2.os", "3.os", "4.f_globals", "5._token"];
    const paths = ["world.os.environ", "sys.modules", "library.password", "world.main.__globals__", "self.__class__"];
    for (const path of [...paths, "gabp_probe.link", ...inside.map((it) => `self.secrets.${it}`)]) {
      await peer.callError("engine/get", { path });
    }
  });

  await t.step("a local can be set, and a new value takes the type of the old", async () => {
    await peer.call("engine/set", { path: "level", value: 5 });
    await peer.call("engine/set", { path: "self.player.speed", value: [3, 4] });
    await game.step();
    assert.deepEqual(await all("level", "self.player.speed.y"), [5, 4]);
    assert.deepEqual(await peer.call("engine/eval", { code: "level += 1\nlevel * 2" }), { value: 12 });
    assert.equal(await get("level"), 6);
  });
});

pygameTest("a game's own object is never asked for its text, its length or a missing attribute", async () => {
  await using game = await pygameHost();
  await game.run(loop(`
    asked = []
    class Nosy(list):
        __repr__ = __len__ = __iter__ = __getattr__ = __eq__ = lambda *args: asked.append(1)
    nosy = Nosy([1])`));
  await game.peer.call("engine/tree", { depth: 5 });
  await game.peer.callError("engine/get", { path: "nosy.other" });
  assert.deepEqual(await game.all("nosy", "asked"), [[1], []]);
});

pygameTest("a secret that the game has copied cannot be searched for, nor read from a text that is cut", async () => {
  await using game = await pygameHost({}, { env: { GAME_TOKEN: "hunter2".repeat(20) } });
  await game.run(loop("import os\ncopied = os.environ['GAME_TOKEN']"));
  assert.deepEqual((await game.peer.call("engine/tree", { match: "hunter2" })).nodes, []);
  assert.doesNotMatch(JSON.stringify(await game.peer.call("engine/tree")), /hunter2/);
});

pygameTest("answers are short and to the point", async (t) => {
  await using game = await pygameHost();
  await game.run(
    loop(`
      import enemy, functools, hero, os, types
      pages, settings = ["x" * 2000] * 200, types.SimpleNamespace(**os.environ)
      class Map:
          @functools.cached_property
          def size(self): return 12
      world = Map()`),
    { "hero.py": "x = 1", "enemy.py": "import hero, os" },
  );

  await t.step("many long texts are cut shorter", async () => {
    const { value, truncated } = await game.peer.call("engine/get", { path: "pages" });
    assert.deepEqual([value[0].length, value[199].length, truncated], [2000, 40, true]);
  });

  await t.step("an object made of the environment is closed", async () => {
    await game.peer.callError("engine/get", { path: "settings.PATH" });
  });

  await t.step("a cached property gives its value, and does not keep it", async () => {
    assert.deepEqual([await game.get("world.size"), await game.get("world")], [12, {}]);
  });

  await t.step("a module is found once, and one that is closed is not offered", async () => {
    const { nodes } = await game.peer.call("engine/tree", { match: "hero" });
    assert.deepEqual(nodes.map((it: any) => it.path), ["hero"]);
    assert.doesNotMatch((await game.peer.callError("engine/get", { path: "enemy.os" })).message, /mean "os"/);
  });
});
