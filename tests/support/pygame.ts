// Small pygame games that a test writes itself.
import { playingIn, PYGAME, type Tables } from "./engines.ts";
import type { RunOptions } from "./host_process.ts";
import { testNeeding } from "./needs.ts";

export const NO_DEVICES = { SDL_VIDEODRIVER: "dummy", SDL_AUDIODRIVER: "dummy" };

export function pygameTest(name: string, body: (t: Deno.TestContext) => unknown) {
  testNeeding(PYGAME.lacks, `pygame: ${name}`, body);
}

/** Python source without the indent that it has in a test. */
export function python(source: string) {
  const indent = source.match(/^\n( *)/)?.[1] ?? "";
  return `${source.replaceAll(`\n${indent}`, "\n").trim()}\n`;
}

/** An ordinary game, which runs `setUp` once and `update` in each turn, where it has `events`. */
export function loop(setUp: string, update = "pass") {
  return "import pygame\npygame.init()\nscreen = pygame.display.set_mode((64, 48))\nclock = pygame.time.Clock()\n" +
    `${python(setUp)}while True:\n    events = pygame.event.get()\n` +
    "    if any(event.type == pygame.QUIT for event in events): break\n" +
    `${python(update).replace(/^(?=.)/gm, "    ")}    pygame.display.flip()\n    clock.tick(60)\n`;
}

/** A host for one game after another, with no display, for `await using`. */
export async function pygameHost(tables: Tables = {}, options: RunOptions = {}) {
  const game = await playingIn(PYGAME, { ...tables, game: { env: NO_DEVICES, ...tables.game } }, options);
  const get = async (path: string) => (await game.peer.call("engine/get", { path })).value;
  return {
    ...game,
    get,
    all: (...paths: string[]) => Promise.all(paths.map(get)),
    /** Starts this as game.py. */
    async run(source: string, files: Record<string, string> = {}) {
      await game.peer.call("host/game", { action: "stop" });
      for (const [name, text] of Object.entries({ "game.py": source, ...files })) {
        game.folder.write(`game/${name}`, text);
      }
      await game.peer.call("host/game", { action: "start" });
    },
  };
}
