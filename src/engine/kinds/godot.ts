import { basename, dirname, join, resolve } from "node:path";
import { writeNewFile } from "../../system/files/new_file.ts";
import type { EngineKind, EngineLaunch, ProbedLaunch } from "../engine_kind.ts";
import { type GodotCommand, readCommand } from "./godot_command.ts";
import { FILES } from "./godot_files.ts";
import { importIfStale } from "./godot_import.ts";
import { filesOf, textOf } from "./godot_project.ts";
import { rewriteScene, rewriteScript } from "./godot_scripts.ts";

/** What the probe is told of the game's scripts, in launch.json. */
interface Scripts {
  /** The names of the copies in the temporary folder, by the paths that they stand in for. */
  copies: Record<string, string>;
  /** The first places, as file:line, that need their copy for a run to repeat. */
  unsteady: string[];
  /** Whether the game may seed from the clock where no copy can stop it, so that each frame needs a new seed. */
  reseeds: boolean;
}

const DEFAULT_FPS = 60;
const FIRST_CONFIG_OF_GODOT_4 = 5;
const MOST_PLACES = 5;
const UNSTEADY_CSHARP =
  /\bRandomize\(\)|\bnew (?:System\.)?Random(?:NumberGenerator)?\(\)|\bGetTicks[MU]sec\(|\bDateTime\.\w*Now\b/;

export const KIND: EngineKind = {
  files: FILES,
  enter,
  silenceAdvice:
    "The command must start Godot 4.2 or later, and a wrapper must pass its arguments and variables on to Godot",
};

async function enter(launch: EngineLaunch): Promise<ProbedLaunch> {
  const command = readCommand(launch);
  const { project } = command;
  // Godot's paths have forward slashes on Windows too.
  const folder = Deno.build.os === "windows" ? launch.folder.replaceAll("\\", "/") : launch.folder;
  const fps = Math.max(Math.round(launch.fps ?? (Number(command.option("--fixed-fps")) || DEFAULT_FPS)), 1);
  // Popups must be in the picture, and the picture finished when the frame is.
  const flags = ["--fixed-fps", String(fps), "--disable-vsync", "--single-window", "--render-thread", "safe"];
  let scripts: Scripts = { copies: {}, unsteady: [], reseeds: true };
  if (project === undefined) {
    checkExported(command, launch);
  } else {
    checkVersion(project, command);
    await importIfStale(project, command, launch);
    scripts = copyScripts(project, folder, launch);
    flags.push("--script", `${folder}/main_loop.gd`);
  }
  const size = command.option("--resolution")?.split("x").map(Number);
  writeNewFile(join(folder, "launch.json"), JSON.stringify({ fps, size, ...scripts }));
  return {
    argv: command.with(flags),
    env: project === undefined ? { GABP_PROBE_SCRIPT: `${folder}/probe.gd` } : {},
    isHeadless: command.words.includes("--headless") || command.option("--display-driver") === "headless",
  };
}

function checkVersion(project: string, { program = "" }: GodotCommand): void {
  const [, config] = /^\s*config_version\s*=\s*(\d+)/m.exec(textOf(project, "project.godot")) ?? [];
  const old = Number(config) < FIRST_CONFIG_OF_GODOT_4
    ? "the project is for"
    : /^godot(?:3|_v3)/i.test(basename(program)) && `${basename(program)} is`;
  if (old) {
    throw new Error(
      `[engine] needs Godot 4, and ${old} Godot 3: use [screen], or the adapter of "gabp-host init godot"`,
    );
  }
}

function checkExported(command: GodotCommand, { cwd, warn }: EngineLaunch): void {
  const beside = dirname(resolve(cwd, command.option("--main-pack") ?? command.program ?? "."));
  if (!/gabp/i.test(textOf(beside, "override.cfg"))) {
    throw new Error(
      `the command runs no Godot project: there is no project.godot to run in ${
        resolve(cwd, command.option("--path") ?? ".")
      }. Name its folder, as in ["godot", "--path", "game"]. An exported game needs an override.cfg in ${beside}: ` +
        `see "Exported games" in docs/engines.md`,
    );
  }
  warn("An exported game keeps its own clocks, generators and polling of the pointer, so a run may not repeat.");
}

function copyScripts(project: string, folder: string, { warn }: EngineLaunch): Scripts {
  const copies: Scripts["copies"] = {};
  const unsteady: string[] = [];
  const inCsharp: string[] = [];
  for (const [index, file] of filesOf(project).entries()) {
    if (file.endsWith(".cs") && !/^(?:obj|bin)\//.test(file)) {
      const line = textOf(project, file).split("\n").findIndex((it) => UNSTEADY_CSHARP.test(it));
      if (line >= 0) inCsharp.push(`${file}:${line + 1}`);
    }
    const rewrite = file.endsWith(".gd") ? rewriteScript : /\.(?:tscn|tres)$/.test(file) ? rewriteScene : undefined;
    const copy = rewrite?.(textOf(project, file), `${folder}/stand_ins.gd`);
    if (copy === undefined) continue;
    copies[`res://${file}`] = `${index}.copy`;
    writeNewFile(join(folder, `${index}.copy`), copy.text);
    unsteady.push(...copy.unsteady.map((line) => `${file}:${line}`));
  }
  if (inCsharp.length > 0) {
    const places = inCsharp.slice(0, MOST_PLACES).join(", ");
    warn(`A run may not repeat: C# reads the real clock, or seeds from it, in ${places}.`);
  }
  return { copies, unsteady: unsteady.slice(0, MOST_PLACES), reseeds: inCsharp.length > 0 };
}
