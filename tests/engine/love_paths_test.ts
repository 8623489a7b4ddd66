// deno-lint-ignore-file no-explicit-any
// Paths and the tree in a LÖVE game.
import assert from "node:assert/strict";
import { join } from "node:path";
import { playing, testLove } from "../support/love.ts";
import { ROOT } from "../support/paths.ts";

const FILES = {
  "gabp.lua": Deno.readTextFileSync(join(ROOT, "adapters/gabp.lua")),
  "src/level.lua": "local speed, depth = 2, 9 return { number = 4, run = function() return speed, depth end }",
  "hero.lua": `local Hero = { lives = 3 }
    Hero.__index = Hero
    function Hero:hurt(by) self.lives = self.lives - by return self.lives end
    return Hero`,
  "main.lua": `
    require("src.level")
    local speed, hero = 1, setmetatable({ x = 5 }, require("hero"))
    local adapter = require("gabp").new("game", { port = 1, token = "a-token-of-its-own", socket = {} })
    world = love.physics.newWorld(0, 0)
    ball = love.physics.newBody(world, 30, 40, "dynamic")
    touched, held = false, { adapter = adapter, globals = _G, system = os, packages = package }
    odd = {
      ["a.b"] = 1, ['q"\\n'] = 2, ["\\255"] = 3, [1.5] = 4, [true] = 5, [-2] = 6, ["7"] = 7, [{ id = 8 }] = true,
      nan = 0 / 0, bytes = "a\\255b", long = ("é"):rep(1e6),
      trap = setmetatable({}, { __index = function() touched = true end, __tostring = function() touched = true end }),
    }
    crowd = {}
    for id = 1, 100000 do crowd["n" .. id] = { id = id } end
    function love.update() return speed, hero, adapter end
    function love.run()
      local rounds = 0
      while true do
        love.event.pump()
        for name in love.event.poll() do if name == "quit" then return end end
        rounds = rounds + 1
        love.graphics.present()
      end
    end`,
};

testLove("paths and the tree", async (t) => {
  await using game = await playing(FILES, { engine: { edit: true } });
  const { peer, get } = game;
  const pathsOf = async (args: object) => (await peer.call("engine/tree", args)).nodes.map((it: any) => it.path);

  await t.step("a path begins at a global, a local or a module, and goes through classes and bodies", async () => {
    const expected = {
      "hero.x": 5,
      "hero.lives": 3,
      "hero@.lives": 3,
      "speed": 1,
      "speed@src/level": 2,
      "depth": 9,
      "rounds": 1,
      "src.level.number": 4,
      "ball.y": 40,
      "world.bodies": 1,
    };
    for (const [path, value] of Object.entries(expected)) assert.equal(await get(path), value, path);
  });

  await t.step("any key has a path, and any value some JSON", async () => {
    const found = [];
    for (const path of await pathsOf({ path: "odd", depth: 1 })) found.push(await get(path));
    assert.deepEqual(found, [6, 4, 7, 1, "a\ufffdb", "é".repeat(2000), "<nan>", 2, [], 3, 5, { id: 8 }]);
  });

  await t.step("looking runs none of the game's code", async () => {
    await peer.callError("engine/get", { path: "odd.trap.anything" });
    assert.equal(await get("touched"), false);
  });

  await t.step("neither Lua's libraries nor an adapter can be looked into", async () => {
    assert.deepEqual(new Set(Object.values(await get("held"))), new Set(["<table>"]));
    for (const path of ["adapter._token", "held.packages.path", "package.path", "_G.held", "settings.token"]) {
      await peer.callError("engine/get", { path });
    }
    assert.deepEqual(await pathsOf({ match: "a-token" }), []);
  });

  await t.step("a large table is cut at the same keys in each run, and searched to its end", async () => {
    assert.deepEqual(Object.keys(await get("crowd")).slice(0, 3), ["n1", "n10", "n100"]);
    assert.deepEqual(await pathsOf({ match: "n99999" }), ["crowd.n99999"]);
  });

  await t.step("locals are set, methods get their object, and code sees locals", async () => {
    await peer.call("engine/set", { path: "rounds", value: 50 });
    await game.step(1);
    assert.deepEqual(await peer.call("engine/call", { path: "hero.hurt", args: [1] }), { value: 2 });
    await peer.call("engine/call", { path: "ball.setX", args: [7] });
    await peer.call("engine/eval", { code: "speed = hero.x + rounds" });
    assert.deepEqual([await get("speed"), await get("ball.x")], [56, 7]);
  });
});

testLove("long texts give a short answer, and a secret is neither found nor shown in part", async () => {
  await using game = await playing(
    `copied, pages = ("x"):rep(70) .. os.getenv("GAME_TOKEN"), {}
    for page = 1, 200 do pages[page] = ("x"):rep(2000) end`,
    { game: { env: { GAME_TOKEN: "hunter2%-".repeat(20) } } },
  );
  assert.deepEqual((await game.peer.call("engine/tree", { match: "hunter2" })).nodes, []);
  assert.doesNotMatch(JSON.stringify(await game.peer.call("engine/tree")), /hunter2/);
  const { value, truncated } = await game.peer.call("engine/get", { path: "pages" });
  assert.deepEqual([value[0].length, value[199].length, truncated], [2000, 40, true]);
});
