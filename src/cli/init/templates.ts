import { findProgram } from "../../system/process/find_program.ts";
import { EXAMPLE_FILES } from "./example_files.ts";
import { godotFiles } from "./godot.ts";

/** What `init` knows about a folder of examples/ besides its files. */
export interface Template {
  summary: string;
  /** Its files, where they depend on what is here. Default: those of its folder. */
  files?(): Record<string, string>;
  /** A call that works as soon as the files are written. */
  firstCall: string[];
  /** The line of the first scenario that says what that call gives. Without one, it must only succeed. */
  firstCheck?: string;
  /** What the user must do first. */
  before?: string;
  /** How the template joins a project of the user's own, in place of its sample game. */
  ownProject?: {
    /** The file by which such a project is known. */
    marker: string;
    adapter: string;
    /** What to add to the project. It gives the tool `hello/greet`. */
    steps: string;
  };
}

const HEAL = { firstCall: ["player/heal", "amount=5"], firstCheck: "expect = { health = 55 }" };
const GODOT = {
  firstCall: ["lander/burn", "fuel=2"],
  firstCheck: "expect = { height = 16, fuel = 10 }",
  ownProject: {
    marker: "project.godot",
    adapter: "gabp.gd",
    steps: `Save this as agent.gd, and add it under Project Settings, AutoLoad:
  extends Node
  var adapter = preload("res://gabp.gd").new("mygame")
  func _ready():
    adapter.add_tool("hello/greet", {"description": "Greet somebody.", "params": {"name": "string"}}, self, "_on_greet")
    adapter.poll() # From its first poll on, the adapter also answers while the game is paused.
  func _process(_delta):
    adapter.poll()
  func _on_greet(args, _request):
    return {"text": "Hello, %s!" % args.name}`,
  },
};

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
    summary: "a small LÖVE game, or the adapter for the one in this folder",
    firstCall: ["player/move", "direction=right"],
    firstCheck: "expect = { x = 1, y = 0 }",
    ownProject: {
      marker: "main.lua",
      adapter: "gabp.lua",
      steps: `Add at the top of main.lua:
  local adapter = require("gabp").new("mygame")
  adapter:tool("hello/greet", { description = "Greet somebody.", params = { name = "string" } }, function(args)
    return { text = "Hello, " .. args.name .. "!" }
  end)
And in love.update:
  adapter:poll()`,
    },
  },
  godot: {
    summary: "a small project for the installed Godot, or the adapter for the one in this folder",
    files: () => godotFiles(),
    ...GODOT,
  },
  godot4: { summary: "the same, for Godot 4", files: () => godotFiles(4), ...GODOT },
  "godot-engine": {
    summary: "a small Godot 4 game with no adapter, through [engine]",
    firstCall: ["engine/step", "frames=60"],
    firstCheck: "expect = { frame = 60 }",
  },
  minetest: {
    summary: "a Minetest server, with the adapter in a mod",
    firstCall: ["node/get", "x=0", "y=0", "z=0"],
    firstCheck: `check.name = { type = "string" }`,
  },
};

/** On Windows, `python3` is often only an advertisement for the Microsoft Store. */
function pythonFiles(): Record<string, string> {
  const files = EXAMPLE_FILES.python;
  if (Deno.build.os !== "windows") return files;
  const program = findProgram("py", ".") === undefined ? "python" : "py";
  return { ...files, "gabp.toml": files["gabp.toml"].replace('"python3"', `"${program}"`) };
}
