// The three engines, each with the same small game in tests/fixtures/engines/.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { Folder } from "./folder.ts";
import { GODOT_4 } from "./godot.ts";
import { runHost, type RunOptions, startHost } from "./host_process.ts";
import { type Lack, program } from "./needs.ts";
import { ROOT } from "./paths.ts";

export interface TestEngine {
  kind: "godot" | "love" | "pygame";
  lacks: Lack[];
  command: string[];
  /** The game's source file. */
  script: RegExp;
  /** The path of a field of the game, such as `ticks` or `player.name`. */
  path(field: string): string;
}

/** Debian's pygame is in Debian's Python, which need not be the first on the PATH. */
export const PYTHON = ["python3", "/usr/bin/python3"].find((it) => spawnSync(it, ["-c", "import pygame"]).status === 0);

export const GODOT: TestEngine = {
  kind: "godot",
  lacks: [GODOT_4.lack, program("Xvfb")],
  command: ["godot", "--path", "."],
  script: /\w+\.gd/,
  path: (field) => `Main:${field}`,
};
export const HEADLESS_GODOT: TestEngine = { ...GODOT, lacks: [GODOT_4.lack], command: GODOT_4.command };
export const LOVE: TestEngine = {
  kind: "love",
  lacks: [program("love"), program("Xvfb")],
  command: ["love", "."],
  script: /main\.lua/,
  path: (field) => `state.${field}`,
};
export const PYGAME: TestEngine = {
  kind: "pygame",
  lacks: [PYTHON === undefined ? "no Python has pygame" : undefined, program("Xvfb")],
  command: [PYTHON ?? "python3", "game.py"],
  script: /game\.py/,
  path: (field) => `state.${field}`,
};
export const ENGINES = [GODOT, LOVE, PYGAME];

/** Tables to merge into the manifest. */
export type Tables = Record<string, object>;

/** A folder with the engine's game in `game/`, and a manifest for it. */
export function gameFolder({ kind, command }: TestEngine, { game, engine, ...others }: Tables = {}) {
  const folder = new Folder();
  const source = Folder.copyOf(join(ROOT, "tests/fixtures/engines", kind));
  Deno.renameSync(source.path, folder.file("game"));
  const manifest = { game: { command, cwd: "game", ...game }, engine: { kind, ...engine }, ...others };
  folder.write("gabp.json", JSON.stringify(manifest));
  return folder;
}

/** A host that serves that game, for `await using`. */
export async function playingIn(engine: TestEngine, tables: Tables = {}, options: RunOptions = {}) {
  const folder = gameFolder(engine, tables);
  const host = await startHost({ folder, args: ["serve"], ...options });
  const peer = await host.connect();
  return {
    folder,
    host,
    peer,
    get: async (field: string) => (await peer.call("engine/get", { path: engine.path(field) })).value,
    step: (args: object = {}) => peer.call("engine/step", args),
    attention: async () => (await peer.result("attention/current")).attention,
    async [Symbol.asyncDispose]() {
      await host[Symbol.asyncDispose]();
      folder[Symbol.dispose]();
    },
  };
}

/** Runs a scenario of that game. */
export async function scenarioIn(engine: TestEngine, scenario: object, tables: Tables = {}) {
  using folder = gameFolder(engine, tables);
  folder.write("play.test.json", JSON.stringify(scenario));
  const { code, stdout, stderr } = await runHost({ folder, args: ["test"] });
  return { code, output: stdout + stderr };
}
