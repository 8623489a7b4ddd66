import { findProgram } from "../../system/process/find_program.ts";
import { EXAMPLE_FILES } from "./example_files.ts";

// Which version `godot` is depends on the system, so each program is asked.
const PROGRAMS = [
  "godot3-server",
  "godot",
  "godot4",
  "godot3",
  "godot-mono",
  "org.godotengine.Godot",
  "/Applications/Godot.app/Contents/MacOS/Godot",
];
const FIRST_CONFIG_OF_GODOT_4 = 5;

/**
 * The Godot example for the working folder, with an installed program of its version. That version is the project's,
 * else the one that was asked for, else the newest that is installed.
 */
export function godotFiles(asked?: 4): Record<string, string> {
  const major = projectMajor() ?? asked ?? (godotProgram(3) && !godotProgram(4) ? 3 : 4);
  const files = EXAMPLE_FILES[major === 3 ? "godot" : "godot4"];
  const program = godotProgram(major);
  if (program === undefined) return files;
  return { ...files, "gabp.toml": files["gabp.toml"].replace(/(?<=^command = \[)"[^"]*"/m, JSON.stringify(program)) };
}

const majors = new Map<string, number | undefined>();

/** An installed program of this version of Godot. */
export function godotProgram(major: number): string | undefined {
  return PROGRAMS.find((name) => {
    if (!majors.has(name)) majors.set(name, majorOf(name));
    return majors.get(name) === major;
  });
}

function projectMajor(): number | undefined {
  try {
    const [, config] = /^\s*config_version\s*=\s*(\d+)/m.exec(Deno.readTextFileSync("project.godot")) ?? [];
    if (config !== undefined) return Number(config) < FIRST_CONFIG_OF_GODOT_4 ? 3 : 4;
  } catch {
    // There is no project here.
  }
}

function majorOf(name: string): number | undefined {
  const file = findProgram(name, Deno.cwd());
  if (file === undefined) return undefined;
  try {
    const { stdout } = new Deno.Command(file, { args: ["--version"], stdin: "null" }).outputSync();
    return Number(/^(\d+)\.\d/m.exec(new TextDecoder().decode(stdout))?.[1]);
  } catch {
    return undefined;
  }
}
