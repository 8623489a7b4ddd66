// How the probe finds the frames of a pygame game, and what its clocks, timers and generators give.
import assert from "node:assert/strict";
import { join } from "node:path";
import { ROOT } from "../support/paths.ts";
import { loop, pygameHost, pygameTest, python } from "../support/pygame.ts";
import { pictureIn } from "../support/windowed.ts";

const LOOPS = Deno.readTextFileSync(join(ROOT, "tests/fixtures/engines/pygame_loops/loops.py"));

pygameTest("one turn of a loop is one frame, whatever its shape", async (t) => {
  await using game = await pygameHost({ engine: { watch: { turns: "turns", x: "x", presses: "presses" } } });
  const shapes = [...LOOPS.matchAll(/^ {4}"(.*)": \[/gm)].map(([, name]) => name);
  for (const shape of [...shapes, "asyncio", "asyncio with a tick", "a thread"]) {
    await t.step(shape, async () => {
      await game.run(`import loops\nloops.start("${shape}")`, { "loops.py": LOOPS });
      // This one waits out a whole frame after its first picture.
      const { turns } = (await game.step({ frames: shape === "a spin on the clock" ? 1 : 0 })).watch;
      assert.equal((await game.step({ frames: 2 })).watch.turns, turns + 2);
      assert.deepEqual((await game.step({ keys: ["ArrowRight"] })).watch, { turns: turns + 3, x: 1, presses: 1 });
      assert.equal(pictureIn(await game.peer.call("screen/look")).at(60, 5), 0x640000);
      assert.deepEqual((await game.step({ frames: 100 })).watch, { turns: turns + 103, x: 1, presses: 1 });
    });
  }
});

pygameTest("the game's time goes by the frames", async (t) => {
  await using game = await pygameHost();

  await t.step("the rate is that of tick, which carries its remainder", async () => {
    await game.run(
      loop("passed = []").replace("clock.tick(60)", "passed.append(clock.tick(30)); fps = clock.get_fps()"),
    );
    assert.equal((await game.step({ seconds: 1 })).frame, 30);
    const passed: number[] = await game.get("passed");
    assert.deepEqual([new Set(passed), passed.reduce((a, b) => a + b)], [new Set([33, 34]), 1000]);
    assert.equal(await game.get("fps"), 30);
  });

  await t.step("each clock moves by a second in 60 frames, also if it was imported by name", async () => {
    const clocks = python(`
      from time import time, monotonic, perf_counter, time_ns
      from datetime import datetime
      def read():
          import pygame
          return [time(), monotonic(), perf_counter(), time_ns() / 1e9, datetime.now().timestamp(), pygame.time.get_ticks() / 1000]
    `);
    await game.run(clocks + loop("start = read()", "passed = [round(b - a, 4) for a, b in zip(start, read())]"));
    await game.step({ frames: 60 });
    assert.deepEqual(await game.get("passed"), [1, 1, 1, 1, 1, 1]);
  });

  await t.step("a loop that ticks its clock twice gets a time step from each", async () => {
    await game.run(loop("passed = set()", "passed.add(clock.tick(60))"));
    await game.step({ frames: 30 });
    assert.deepEqual(await game.get("passed"), [16, 17]);
  });

  await t.step("no frame is shorter than its part of a second by rounding", async () => {
    await game.run(loop(
      "import time\nshort, last = 0, (0, 0)",
      "now = time.time(), time.perf_counter()\nshort += any(a - b < 1 / 60 for a, b in zip(now, last))\nlast = now",
    ));
    await game.step({ frames: 200 });
    assert.equal(await game.get("short"), 0);
  });

  await t.step("a long sleep, or a spin on the clock, takes its time in frames", async () => {
    const waits = ["pygame.time.wait(500)", "time.sleep(0.5)", "while time.time() < start + 0.499: pass"];
    const update = `start = time.time()\n${
      waits.join("\ntook.append(round(time.time() - start, 3)); start = time.time()\n")
    }`;
    await game.run(loop("import time\ntook = []", `${update}\ntook.append(round(time.time() - start, 3))`));
    await game.step({ frames: 90 });
    assert.deepEqual(await game.get("took"), [0.5, 0.5, 0.5]);
  });

  await t.step("timers ring and keys repeat at their frames", async () => {
    await game.run(loop(
      `
      rings, keys = [], []
      pygame.time.set_timer(pygame.USEREVENT, 250, 3)
      pygame.key.set_repeat(500, 100)`,
      `
      rings += [pygame.time.get_ticks() for it in events if it.type == pygame.USEREVENT]
      keys += [pygame.time.get_ticks() for it in events if it.type == pygame.KEYDOWN]`,
    ));
    await game.step({ frames: 45, keys: ["a"] });
    await game.step({ frames: 60 });
    assert.deepEqual(await game.all("rings", "keys"), [[250, 500, 750], [16, 516, 616, 716]]);
  });

  await t.step("a game that blocks in event.wait gets all of a frame's events in that frame", async () => {
    await game.run(python(`
      import pygame
      pygame.init()
      pygame.display.set_mode((64, 48))
      seen = []
      while True:
          pygame.display.flip()
          event = pygame.event.wait()
          if event.type == pygame.QUIT: break
          if event.type == pygame.KEYDOWN: seen.append([event.unicode, pygame.time.get_ticks()])
    `));
    await game.step({ frames: 59 });
    await game.step({ keys: ["a", "b"] });
    assert.deepEqual(await game.get("seen"), [["a", 1000], ["b", 1000]]);
  });

  await t.step("sounds and music end after their length", async () => {
    await game.run(loop(
      `
      import wave
      with wave.open("half.wav", "wb") as file:
          file.setparams((2, 2, 44100, 0, "NONE", ""))
          file.writeframes(bytes(4 * 22050))
      pygame.mixer.music.load("half.wav")
      pygame.mixer.music.set_endevent(pygame.USEREVENT)
      pygame.mixer.music.play()
      channel = pygame.mixer.Sound("half.wav").play(loops=1)
      channel.set_endevent(pygame.USEREVENT + 1)
      ends = []`,
      `
      ends += [pygame.time.get_ticks() for it in events if it.type >= pygame.USEREVENT]
      busy = [pygame.mixer.music.get_busy(), channel.get_busy()]`,
    ));
    await game.step({ frames: 45 });
    assert.deepEqual(await game.get("busy"), [false, true]);
    await game.step({ frames: 45 });
    assert.deepEqual(await game.all("busy", "ends"), [[false, false], [500, 1000]]);
  });

  await t.step("thousands of readings of the clock in one turn are no spin", async () => {
    await game.run(loop("turns = 0", "turns += 1\nfor _ in range(5000): pygame.time.get_ticks()"));
    await game.step({ frames: 5 });
    assert.equal(await game.get("turns"), 6);
  });

  await t.step("a thread that loads takes no frames, and the game's own timeouts still pass", async () => {
    await game.run(loop(`
      import queue, threading, time
      loaded = []
      threading.Thread(target=lambda: (time.sleep(0.2), loaded.append(True))).start()
      try: queue.Queue().get(timeout=0.01)
      except queue.Empty: pass`));
    assert.deepEqual(await game.get("loaded"), [true]);
  });
});

pygameTest("each generator follows the seed, unless the game gives its own", async () => {
  const source = "import random, time\nrandom.seed(time.time())\nearly = random.random()\n" + loop(`
    import numpy
    rolls = [early, random.Random().random(), numpy.random.rand(), numpy.random.default_rng().random()]
    for seed in (None, time.time_ns(), time.perf_counter()):
        random.seed(seed)
        rolls.append(random.random())
    random.seed(1)
    own = random.random()
    order = list({"rope", "lamp", "key", "map", "coin"})`);
  const play = async (seed: number) => {
    await using game = await pygameHost({ engine: { seed } });
    await game.run(source);
    return await game.all("rolls", "own", "order");
  };
  const [first, again, other] = [await play(1), await play(1), await play(2)];
  assert.deepEqual(again, first);
  assert.equal(new Set([...first[0], ...other[0]]).size, 14);
  assert.deepEqual([first[1], other[1]], [0.13436424411240122, 0.13436424411240122]);
});
