import { findProgram } from "../../system/process/find_program.ts";
import { EXAMPLE_FILES } from "./example_files.ts";
import { godotFiles } from "./godot.ts";

/** What `init` will write into the working folder, and say afterwards. */
export interface Plan {
  files: Record<string, string>;
  /** A call that works as soon as the files are written. */
  firstCall: string[];
  /** The lines of the first scenario that say what must hold after that call. Without one, it must only succeed. */
  firstCheck?: string;
  /** What the user must do first. */
  before?: string;
}

/** What `init` knows about a folder of examples/ besides its files. */
export interface Template extends Omit<Plan, "files"> {
  summary: string;
  /** Its files, where they depend on what is here. Default: those of its folder. */
  files?(): Record<string, string>;
}

export const GREET = {
  firstCall: ["hello/greet", "name=Ada"],
  firstCheck: `check.text = { pattern = "^Hello, Ada!" }`,
};
export const STEP_A_SECOND = {
  firstCall: ["engine/step", "frames=60"],
  firstCheck: `expect = { frame = 60 } # it fails at a script error too

[[steps]]
call = "host/status"
expect = { game = { state = "ready" } } # the game still runs`,
};
const HEAL = { firstCall: ["player/heal", "amount=5"], firstCheck: "expect = { health = 55 }" };
const GODOT = { firstCall: ["lander/burn", "fuel=2"], firstCheck: "expect = { height = 16, fuel = 10 }" };

export const TEMPLATES: Record<string, Template> = {
  openttd: {
    summary: "an OpenTTD server, through its console",
    firstCall: ["world/date"],
    firstCheck: `check.date = { pattern = "^1950-" }`,
  },
  freeciv: { summary: "a Freeciv server, through its console", firstCall: ["player/list"] },
  teeworlds: {
    summary: "a Teeworlds server, through its console on TCP",
    firstCall: ["map/current"],
    before: "First set ECON_PASSWORD to a password of your choice.",
  },
  wesnoth: { summary: "a Wesnoth server, through its FIFO", firstCall: ["server/stats"] },
  openarena: {
    summary: "an OpenArena server, through Quake's RCON",
    firstCall: ["player/list"],
    before: "First set RCON_PASSWORD to a password of your choice.",
  },
  minecraft: {
    summary: "a Minecraft server, through RCON and its log",
    firstCall: ["player/list"],
    before: "First turn RCON on and set RCON_PASSWORD, as the top of gabp.toml says.",
  },
  nethack: { summary: "NetHack, through its terminal", firstCall: ["screen/look"] },
  doom: { summary: "Doom, through its window", firstCall: ["screen/look"] },
  winemine: { summary: "WineMine, through its window on Windows", firstCall: ["screen/look"] },
  browser: { summary: "a small browser game, through Chromium's WebSocket", firstCall: ["page/find"] },
  python: { summary: "a small Python game, with the adapter", files: pythonFiles, ...HEAL },
  lua: { summary: "a small Lua game, with the adapter", ...HEAL },
  csharp: { summary: "a small C# game, with the adapter", ...HEAL },
  typescript: { summary: "a small TypeScript game, with the adapter", ...HEAL },
  love: {
    summary: "a small LÖVE game, with the adapter",
    firstCall: ["player/move", "direction=right"],
    firstCheck: "expect = { x = 1, y = 0 }",
  },
  godot: {
    summary: "a small project for the installed Godot, with the adapter",
    files: () => godotFiles(),
    ...GODOT,
  },
  godot4: { summary: "the same, for Godot 4", files: () => godotFiles(4), ...GODOT },
  "godot-engine": {
    summary: "a small Godot 4 game with no adapter, through [engine]",
    firstCall: ["screen/click", "text=Start"],
    firstCheck: "expect = { watch = { score = 0 } }",
  },
  minetest: {
    summary: "a Minetest server, with the adapter in a mod",
    firstCall: ["node/get", "x=0", "y=0", "z=0"],
    firstCheck: `check.name = { type = "string" }`,
  },
};

function pythonFiles(): Record<string, string> {
  const files = EXAMPLE_FILES.python;
  return { ...files, "gabp.toml": files["gabp.toml"].replace('"python3"', `"${pythonProgram()}"`) };
}

/** On Windows, `python3` is often only an advertisement for the Microsoft Store. */
export function pythonProgram(): string {
  if (Deno.build.os !== "windows") return "python3";
  return findProgram("py", ".") === undefined ? "python" : "py";
}
