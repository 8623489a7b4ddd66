// The ways into a LÖVE game, which must find all as it is without the probe.
import assert from "node:assert/strict";
import { zipSync } from "fflate";
import { KIND } from "../../src/engine/kinds/love.ts";
import type { EngineLaunch } from "../../src/engine/engine_kind.ts";
import { Folder } from "../support/folder.ts";
import { runHost } from "../support/host_process.ts";
import { playing, testLove } from "../support/love.ts";
import { waitFor } from "../support/wait.ts";

const GAME = {
  "conf.lua": `from_conf = love.filesystem.getIdentity()
    function love.conf(t) t.modules.window, t.modules.graphics, t.modules.audio = false, false, false end`,
  "lib/words.lua": `return "from a module"`,
  "main.lua": `
    local fs = love.filesystem
    function love.load(own, all)
      local thread = love.thread.newThread("love.thread.getChannel('a'):push(require('lib.words'))\\n")
      thread:start()
      thread:wait()
      local items = fs.getDirectoryItems("")
      table.sort(items)
      facts = table.concat({
        from_conf, fs.getSource(), fs.getSourceBaseDirectory(), fs.getIdentity(), fs.getSaveDirectory(),
        fs.getWorkingDirectory(), tostring(fs.isFused()), table.concat(items, ","), table.concat(own, ","),
        table.concat(all, ","), require("lib.words"), love.thread.getChannel("a"):pop(), #package.loaders,
        tostring(os.getenv("GABP_PROBE")), tostring(socket), tostring((pcall(require, "probe"))),
      }, "|")
      print(facts)
      if os.getenv("BARE") then love.event.quit() end
    end`,
};
const ZIPPED = zipSync(
  Object.fromEntries(Object.entries(GAME).map(([name, it]) => [name, new TextEncoder().encode(it)])),
);
const FILES = {
  ...Object.fromEntries(Object.entries(GAME).map(([name, text]) => [`my game/${name}`, text])),
  "packed.love": ZIPPED,
  "launch": '#!/bin/sh\ncd "my game" && exec love "$PWD" "$@"\n',
};

for (
  const command of [
    ["love", "my game", "--level", "two words"],
    ["love", "--fused", "packed.love", "--", "--game"],
    ["env", "A=1", "love", "--game", "packed.love"],
    ["./launch", "it's"],
  ]
) {
  testLove(`${command.join(" ")} has the files, identity and arguments that it has without the probe`, async () => {
    await using game = await playing(FILES, { game: { command } });
    const facts = await game.get("facts");
    const env = { BARE: "1", XDG_DATA_HOME: game.folder.file("data") };
    const bare = await runHost({ folder: game.folder, program: command, env });
    assert.equal(facts, bare.stdout.trim());
    assert.equal((await game.step(3)).frame, 3);
  });
}

Deno.test("love: a fused executable is refused with the command that works", async () => {
  using folder = new Folder({ "game.exe": new Uint8Array([77, 90, ...ZIPPED]) });
  const launch = { argv: ["./game.exe"], cwd: folder.path, env: {}, folder: folder.path } as EngineLaunch;
  await assert.rejects(KIND.enter(launch), /command = \["love", "--fused", ".*game\.exe"\]/);
});

testLove("a game that restarts LÖVE keeps its probe, and its frames go on", async () => {
  await using game = await playing(`
    ticks = 0
    function love.update() ticks = ticks + 1 end
    function love.keypressed() love.event.quit("restart") end`);
  await game.step(100);
  for (const frame of [110, 120]) {
    assert.equal((await game.step(10, "r")).frame, frame);
    assert.equal(await game.get("ticks"), 10);
  }
});

testLove("a game that replaces Lua's globals, or forbids new ones, is played as any other", async () => {
  await using game = await playing(`
    local state = { ticks = 0 }
    function love.update() state.ticks = state.ticks + 1 end
    function love.draw() love.graphics.print("Hello") end
    love.window.showMessageBox("Welcome", "Nobody is here to close this")
    debug, io, os, math, next, select, unpack, table.sort = true
    setmetatable(_G, { __index = function(_, name) error(name) end, __newindex = function(_, name) error(name) end })`);
  await game.step(5);
  assert.equal(await game.get("state.ticks"), 6);
  assert.equal((await game.peer.call("screen/read")).lines[0].text, "Hello");
  await waitFor("the warning", () => game.host.stderr.includes("Nobody is here"));
});

testLove("a game that stands still quits at a signal in its own way", async () => {
  await using game = await playing(`
    local left
    function love.quit() left = left or 5 return left > 0 end
    function love.update()
      left = left and left - 1
      if left == 0 then print("saved") love.event.quit(7) end
    end`);
  await game.step(1);
  Deno.kill((await game.peer.call("host/status")).game.pid, "SIGTERM");
  assert.match((await game.attention()).summary, /code 7/);
});

testLove("a loop in the manner of LÖVE 0.10 that returns has quit, and not crashed", async () => {
  await using game = await playing(`
    function love.run()
      repeat
        love.graphics.present()
      until love.event.wait() == "keypressed"
    end`);
  await game.peer.call("screen/press", { keys: ["a"] });
  assert.equal((await game.peer.call("host/status")).game.exitCode, 0);
});
