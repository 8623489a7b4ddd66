import { cpSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { unzipSync } from "fflate";
import { ROOT } from "../../build/script.ts";

const here = (file: string): string => fileURLToPath(new URL(file, import.meta.url));
const MR_RESCUE = "/usr/share/games/mrrescue/mrrescue.love";
/** Debian's pygame is in Debian's Python. */
const PYTHON = "/usr/bin/python3";

export interface EngineGame {
  title: string;
  kind: string;
  /** Both run in the folder that `install` has filled. */
  command: string[];
  /**
   * The same game with no probe, no vsync and no cap. The variable BARE holds three counts of frames: it presses Enter
   * that far apart until the play is on, lets the second pass, times the third, prints "bare rate N" and exits. Each
   * frame is as much game time as under the probe, so that it is as much work.
   */
  bare: string[];
  install?(folder: string): void;
  watch: Record<string, string>;
  isPlaying(watch: Record<string, unknown>): boolean;
  keys: string[];
}

export const GAMES: Record<string, EngineGame> = {
  mrrescue: {
    title: "Mr. Rescue",
    kind: "love",
    command: ["love", MR_RESCUE],
    bare: ["love", "."],
    install(folder: string): void {
      for (const [name, bytes] of Object.entries(unzipSync(Deno.readFileSync(MR_RESCUE)))) {
        Deno.mkdirSync(dirname(join(folder, name)), { recursive: true });
        if (!name.endsWith("/")) Deno.writeFileSync(join(folder, name), bytes);
      }
      Deno.writeFileSync(join(folder, "main.lua"), Deno.readFileSync(here("bare_mrrescue.lua")), { append: true });
    },
    watch: { x: "player.x", y: "player.y", water: "player.water", state: "ingame_state" },
    isPlaying: ({ state }) => state === 0,
    keys: ["Left", "Right", "Up", "Down", "s", "d", "a"],
  },
  solarwolf: {
    title: "SolarWolf",
    kind: "pygame",
    command: [PYTHON, here("solarwolf.py")],
    bare: [PYTHON, here("bare_solarwolf.py")],
    watch: { place: "game.handler.player.pos", lives: "game.handler.lives_left", boxes: "game.handler.grabbedboxes" },
    isPlaying: ({ lives }) => lives !== null,
    keys: ["Left", "Right", "Up", "Down"],
  },
  godot: {
    title: "the Godot example",
    kind: "godot",
    command: ["godot", "--path", "."],
    bare: ["godot", "--path", ".", "--fixed-fps", "60", "--disable-vsync", "--script", here("bare_godot.gd")],
    install: (folder) => cpSync(join(ROOT, "examples/godot-engine"), folder, { recursive: true }),
    watch: { x: "Field/Player:position.x", y: "Field/Player:position.y", score: "Field:score" },
    isPlaying: ({ score }) => score !== null,
    keys: ["Left", "Right", "Up", "Down"],
  },
};
