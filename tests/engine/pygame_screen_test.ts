// What a pygame game gets as input, and what the host gets as its picture.
import assert from "node:assert/strict";
import { NAMED_KEYS } from "../../src/text/key_names.ts";
import { loop, pygameHost, pygameTest, python } from "../support/pygame.ts";
import { pictureIn } from "../support/windowed.ts";

const QUIET = { look: false };
const ORANGE = 0xff8000;

pygameTest("input is as SDL would give it", async (t) => {
  await using game = await pygameHost({ screen: { keys: [...NAMED_KEYS, "A", "!", "é", "Control+c"] } });

  await t.step("each named key has a code of its own, and is down while it is held", async () => {
    await game.run(loop(
      "codes, names = [], {getattr(pygame, it): it for it in dir(pygame) if it.startswith('K_')}",
      "codes += [names.get(it.key, it.key) for it in events if it.type == pygame.KEYDOWN and pygame.key.get_pressed()[it.key]]",
    ));
    for (const key of NAMED_KEYS) await game.step({ keys: [key] });
    const codes = await game.get("codes");
    assert.equal(new Set(codes).size, NAMED_KEYS.length);
    const expected = { Enter: "K_RETURN", F15: "K_F15", Numpad0: "K_KP_0", PageUp: "K_PAGEUP", Shift: "K_LSHIFT" };
    for (const [key, name] of Object.entries(expected)) assert.equal(codes[NAMED_KEYS.indexOf(key as "Enter")], name);
  });

  await t.step("a key has its character, and the wheel is also buttons 4 and 5", async () => {
    await game.run(loop(
      "typed, buttons, moved = '', [], 0",
      `
      typed += "".join(it.unicode for it in events if it.type == pygame.KEYDOWN)
      buttons += [it.button for it in events if it.type == pygame.MOUSEBUTTONDOWN]
      moved += pygame.mouse.get_rel()[0]`,
    ));
    await game.peer.call("screen/press", { keys: ["A", "!", "é", "Enter", "Control+c"], ...QUIET });
    await game.peer.call("screen/scroll", { x: 5, y: 5, by: -1, ...QUIET });
    await game.peer.call("screen/scroll", { by: 1, ...QUIET });
    await game.peer.call("screen/move", { x: 500, y: 0, relative: true, ...QUIET });
    assert.deepEqual(await game.all("typed", "buttons", "moved"), ["A!é\r\x03", [4, 5], 505]);
  });

  await t.step("a tap or a click within one sleep of a slow loop is polled in one turn", async () => {
    await game.run(loop(
      "keys = clicks = 0",
      `
      keys += pygame.key.get_pressed()[pygame.K_RETURN]
      clicks += pygame.mouse.get_pressed()[0]
      pygame.time.delay(500)`,
    ));
    await game.peer.call("screen/press", { keys: ["Enter"], ...QUIET });
    await game.peer.call("screen/click", { x: 5, y: 5, ...QUIET });
    await game.step({ frames: 120 });
    assert.deepEqual(await game.all("keys", "clicks"), [1, 1]);
  });

  await t.step("the queue can be posted to, looked at, filtered and blocked", async () => {
    await game.run(loop(`
      from pygame.event import Event, clear, get, peek, poll, post, set_blocked
      A, B = pygame.USEREVENT, pygame.USEREVENT + 1
      clear()
      for kind in (A, B, A): post(Event(kind, n=1))
      seen = [peek(B), len(get(A)), peek(A), poll().n, poll().type == pygame.NOEVENT]
      set_blocked(A)
      seen += [post(Event(A)), len(get())]`));
    assert.deepEqual(await game.get("seen"), [true, 2, false, 1, true, false, 0]);
  });
});

pygameTest("the picture is what was shown, by each way of showing it", async (t) => {
  await using game = await pygameHost({ game: { env: { SDL_AUDIODRIVER: "dummy" } } });
  const corner = "screen.fill((255, 128, 0), (0, 0, 10, 10))";
  const inMode = (mode: string, setUp = "pass", update = corner) => loop(setUp, update).replace("(64, 48)", mode);
  const games = {
    "another depth": inMode("(64, 48), 0, 24"),
    "SCALED, with vsync": inMode("(64, 48), pygame.SCALED, vsync=1"),
    "OpenGL": inMode(
      "(64, 48), pygame.OPENGL | pygame.DOUBLEBUF",
      `
      from ctypes import CDLL, c_float
      gl = CDLL("libGL.so.1")
      gl.glClear(0x4000)
      gl.glEnable(0xC11)
      gl.glScissor(0, 38, 10, 10)
      gl.glClearColor(*map(c_float, (1, 128 / 255, 0, 1)))`,
      "gl.glClear(0x4000)",
    ),
    "a Renderer": python(`
      import pygame
      from pygame._sdl2.video import Renderer, Window
      pygame.init()
      renderer = Renderer(Window(size=(64, 48)))
      while not pygame.event.get(pygame.QUIT):
          renderer.draw_color = (0, 0, 0, 255)
          renderer.clear()
          renderer.draw_color = (255, 128, 0, 255)
          renderer.fill_rect(pygame.Rect(0, 0, 10, 10))
          renderer.present()
    `),
  };
  for (const [name, source] of Object.entries(games)) {
    await t.step(name, async () => {
      await game.run(source);
      await game.step({ frames: 3 });
      const { size, at } = pictureIn(await game.peer.call("screen/look"));
      assert.deepEqual([size, at(5, 5), at(5, 40)], ["64x48", ORANGE, 0]);
    });
  }
});
