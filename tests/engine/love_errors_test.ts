// LÖVE's error screen, however the game gets there.
import assert from "node:assert/strict";
import { join } from "node:path";
import { Folder } from "../support/folder.ts";
import { startHost } from "../support/host_process.ts";
import { playing, testLove } from "../support/love.ts";
import { ROOT } from "../support/paths.ts";
import { waitFor } from "../support/wait.ts";

const ERRORS: Record<string, [Record<string, string>, RegExp]> = {
  "conf.lua": [{ "conf.lua": "function love.conf(t)\n t.no.such = 1 end", "main.lua": "" }, /at conf\.lua:2: .*'no'/],
  "the syntax of main.lua": [{ "main.lua": "\n\nif if" }, /at main\.lua:3: Syntax error/],
  "the syntax of a module": [{ "main.lua": "require 'a.b'", "a/b.lua": "\n(" }, /at a\/b\.lua:2: .*main\.lua:1/s],
  "a coroutine": [
    { "main.lua": "function love.update() coroutine.wrap(function()\n error('inner') end)() end" },
    /at main\.lua:2: .*inner/,
  ],
  "a thread": [
    { "main.lua": "t = love.thread.newThread('work.lua') t:start() t:wait()", "work.lua": "\nerror('apart')" },
    /at work\.lua:2: apart/,
  ],
  "an argument of a function that the probe wraps": [
    { "main.lua": "function love.draw()\n love.graphics.print(nil)\n end" },
    /at main\.lua:2: bad argument #1 to 'print'/,
  ],
  "a recursion with no end": [
    { "main.lua": "local function deep()\n return 1 + deep() end\nfunction love.update() deep() end" },
    /at main\.lua:\d: .*stack overflow/,
  ],
  "a value that is no text": [{ "main.lua": "\nerror({})" }, /at main\.lua:2: <table>/],
  "a game with no window": [
    { "conf.lua": "function love.conf(t) t.modules.window, t.modules.graphics = false, false end", "main.lua": "x()" },
    /at main\.lua:1: /,
  ],
};

for (const [where, [files, expected]] of Object.entries(ERRORS)) {
  testLove(`an error in ${where} opens attention with its place`, async () => {
    await using game = await playing(files);
    const said = await waitFor("the error", async () => {
      const { attention } = await game.peer.result("attention/current");
      return /Script error.*/s.exec(attention?.summary ?? "")?.[0];
    });
    assert.match(said, expected);
    assert.doesNotMatch(said, /\[probe |\[love |0x/);
  });
}

testLove("after an error in the middle of a long step, the picture is the error screen", async () => {
  await using game = await playing("function love.update() if love.timer.getTime() > 1 then error('late') end end");
  await game.step(600).catch(() => {});
  const { lines } = await game.peer.call("screen/read");
  assert.deepEqual([lines[0].text, lines[1].text], ["Error", "main.lua:1: late"]);
});

testLove("the game's own error handler draws the screen, which can be read until the game is stopped", async () => {
  await using game = await playing(`
    assert(love.errorhandler == nil)
    function love.errorhandler()
      while true do
        love.graphics.clear() love.graphics.print("So sorry") love.graphics.present()
        if love.event.wait() == "quit" then return end
      end
    end
    function love.keypressed() pcall(error, "caught") coroutine.resume(coroutine.create(error)) end
    function love.textinput() lives = 3 error("boom") end`);
  await game.step(2, "F1");
  assert.equal((await game.peer.result("attention/current")).attention, null);
  await game.step(2, "a").catch(() => {});
  assert.match((await game.attention()).summary, /main\.lua:10: .*boom/);
  assert.equal((await game.peer.call("screen/read")).lines[0].text, "So sorry");
  assert.equal(await game.get("lives"), 3);
  await game.peer.call("host/game", { action: "stop" });
  assert.equal((await game.peer.call("host/status")).game.killed, undefined);
});

testLove("a hang in a compiled loop has its line and trace", async () => {
  await using game = await playing(
    "local function spin()\n while true do end\nend\nfunction love.keypressed() spin() end",
    { engine: { hang: "2s" }, game: { stop_timeout: "100ms" } },
  );
  await game.step(100);
  const { message } = await game.peer.callError("engine/step", { keys: ["a"] });
  assert.match(message, /hangs at main\.lua:2.*'spin'.*main\.lua:4/s);
});

testLove("a game whose frames end gets no signal from the profiler, which can make LuaJIT hang", async () => {
  if (Deno.build.os === "windows") return;
  await using game = await playing(
    `local ffi = require("ffi")
    ffi.cdef("int getitimer(int, long *);")
    local timer = ffi.new("long[4]")
    soonest = math.huge
    function love.update() ffi.C.getitimer(2, timer) soonest = math.min(soonest, tonumber(timer[2])) end`,
    { engine: { hang: "60s" } },
  );
  await game.step(30);
  assert.ok(await game.get("soonest") >= 3);
});

testLove("a game that has used the profiler itself lives through a slow frame", async () => {
  await using game = await playing(
    `local profiler, ffi = require("jit.profile"), require("ffi")
    ffi.cdef("long clock(void);")
    profiler.start("f", function() end)
    profiler.stop()
    function love.keypressed()
      local start = ffi.C.clock()
      while ffi.os ~= "Windows" and ffi.C.clock() - start < 0.6e6 do end
      done = true
    end`,
    { engine: { hang: "5s" } },
  );
  await game.step(1, "a");
  assert.equal(await game.get("done"), true);
});

testLove("the template opens attention at the error screen, with no probe", async () => {
  using folder = Folder.copyOf(join(ROOT, "examples/love"));
  folder.write("main.lua", folder.read("main.lua") + "function love.draw() error('boom') end\n");
  await using host = await startHost({ folder, args: ["--", "xvfb-run", "--auto-servernum", "love", "."] });
  const peer = await host.connect();
  const { summary, blocking } = await waitFor(
    "attention",
    async () => (await peer.result("attention/current")).attention,
  );
  assert.match(summary, /main\.lua:\d+: boom/);
  assert.equal(blocking, true);
});
