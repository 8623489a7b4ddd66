// LÖVE's clocks, main loops and input.
import assert from "node:assert/strict";
import { NAMED_KEYS } from "../../src/text/key_names.ts";
import { playing, testLove } from "../support/love.ts";
import { pictureIn } from "../support/windowed.ts";

const loop = (body: string) =>
  `function love.run() while true do
  love.event.pump()
  for name, a, b, c in love.event.poll() do
    if name == "quit" then return end
    love.handlers[name](a, b, c)
  end
  ${body}
end end`;
const FRAME = "ticks = ticks + 1 love.graphics.clear() love.graphics.present()";

const LOOPS: Record<string, string> = {
  "waits for the clock before it draws": loop(`local start = now() while now() - start < 1 / 60 do end ${FRAME}`),
  "sleeps until its frame is over": loop(
    `local start = now() ${FRAME} while now() - start < 1 / 30 do sleep(0.001) end`,
  ),
  "waits for os.time": loop(`if ticks == 5 then local at = os.time() repeat until os.time() > at end ${FRAME}`),
  "sleeps for a long time": loop(`${FRAME} sleep(100)`),
  "pumps twice": loop(`love.event.pump() ${FRAME}`),
  "never draws": loop("ticks = ticks + 1 sleep(0.01)"),
  "draws from a coroutine": loop(`coroutine.wrap(function() ${FRAME} end)()`),
};

for (const [habit, source] of Object.entries(LOOPS)) {
  testLove(`a main loop that ${habit} goes round once in each frame`, async () => {
    await using game = await playing(`ticks = 0 local now, sleep = love.timer.getTime, love.timer.sleep ${source}`);
    const before = await game.get("ticks");
    await game.step(30);
    assert.equal(await game.get("ticks") - before, 30);
  });
}

testLove("a game that draws only after an event keeps its last picture", async () => {
  await using game = await playing(`function love.run() local red = 0 while true do
    love.graphics.clear(red, 0, 0) love.graphics.print("Red " .. red) love.graphics.present()
    local name
    repeat name = love.event.wait() until name == "keypressed" or name == "quit"
    if name == "quit" then return end
    red = 1
  end end`);
  await game.step(20);
  await game.step(20, "a");
  assert.equal(pictureIn(await game.peer.call("screen/look")).at(200, 200), 0xff0000);
  assert.equal((await game.peer.call("screen/read")).lines[0].text, "Red 1");
});

testLove("clocks, generators, sounds and the order of pairs follow the seed and the frames", async () => {
  const source = `
    local socket = require("socket")
    love.math.setRandomSeed(7)
    local sound = love.audio.newSource(love.sound.newSoundData(22050, 44100))
    sound:play()
    log = { fixed = love.math.random(1e9), plain = math.random(1e9), names = "", ids = "", sounding = 0 }
    math.randomseed(os.clock() * 1000)
    log.clocked = math.random(1e9)
    local names, set = {}, {}
    for id = 1, 300 do names["name" .. id], set[{ id = id }] = id, true end
    for _, id in pairs(names) do log.names = log.names .. id end
    for object in pairs(set) do log.ids, set[object] = log.ids .. object.id, nil end
    function love.update()
      log.clocks = { love.timer.getTime(), os.clock(), socket.gettime(), os.time() }
      log.date, log.fps = os.date(), select(3, love.window.getMode()).refreshrate
      if sound:isPlaying() then log.sounding, log.heard = log.sounding + 1, sound:tell() end
    end`;
  const run = async (seed: number) => {
    await using game = await playing(source, { engine: { seed } });
    const { clocks } = await game.get("log");
    await game.step(120);
    const log = await game.get("log");
    for (const [index, start] of clocks.entries()) assert.ok(Math.abs(log.clocks[index] - start - 2) < 1e-6);
    return log;
  };
  const [first, again, other] = [await run(1), await run(1), await run(2)];
  assert.deepEqual(again, first);
  assert.deepEqual([first.ids.length, first.names.length, first.sounding, first.fps], [792, 792, 30, 60]);
  assert.equal(other.fixed, first.fixed);
  for (const field of ["plain", "clocked", "date"]) assert.notEqual(other[field], first[field], field);
});

testLove("every key comes under a name that LÖVE knows, and can be polled", async () => {
  const keys = [...NAMED_KEYS, "Space", ..."az09`-=[]\\;',./"];
  await using game = await playing(
    `
    seen = {}
    function love.keypressed(key, scancode)
      local is_down = love.keyboard.isDown({ "eject", key }) and love.keyboard.isScancodeDown(scancode)
      seen[#seen + 1] = is_down and love.window.hasFocus() and key
    end`,
    { screen: { keys } },
  );
  await game.peer.call("screen/press", { keys, look: false });
  const seen = await game.get("seen");
  assert.equal(new Set(seen).size, keys.length);
  assert.ok(!seen.includes(false) && !seen.includes("unknown"), String(seen));
});

testLove("the game's own events and screenshots come in the same frame, whether or not anyone looks", async () => {
  await using game = await playing(`
    ticks, log = 0, {}
    function love.update()
      ticks = ticks + 1
      if ticks ~= 3 then return end
      love.event.push("keypressed", "x", "x")
      love.graphics.captureScreenshot(function(image) log.shot = { ticks, (image:getPixel(0, 0)) } end)
    end
    function love.draw() love.graphics.clear(ticks == 3 and 1 or 0, 0, 0) end
    function love.keypressed(key) log[key] = ticks end`);
  await game.step(10);
  assert.deepEqual(await game.get("log"), { shot: [3, 1], x: 3 });
});

testLove("the function that pairs gives also serves as next", async () => {
  await using game = await playing("local stock = { gold = 3 } first = { pairs(stock)(stock) }");
  assert.deepEqual(await game.get("first"), ["gold", 3]);
});
