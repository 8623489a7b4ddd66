import { basename, dirname, extname, join, resolve } from "node:path";
import { infoAt, namesIn } from "../../system/files/look_up.ts";
import { searchPathIn } from "../../system/process/environment.ts";
import { findProgram } from "../../system/process/find_program.ts";
import type { EngineLaunch } from "../engine_kind.ts";

/** What a game's command says to Godot, which may stand behind a wrapper. */
export interface GodotCommand {
  /** The program's file. */
  program?: string;
  /** The folder of project.godot. An exported game has none. */
  project?: string;
  /** Godot's own arguments, with those that a wrapper's text gives it. */
  words: string[];
  /** The value of one of them. */
  option(name: string): string | undefined;
  /** The command with more arguments for Godot. */
  with(flags: string[]): string[];
}

const GODOT = /^(?:org\.godotengine\.)?godot/i;
const SHELL = /^(?:ba|da|z|k)?sh$/;
const GODOT_IN_SHELL = /(?<=^|[;&|(\n]|\bexec |\w=\S* )\s*(?:"[^"]*godot[^"/]*"|[^\s;&|="]*godot[^\s;&|/="]*)(?=\s|$)/i;
const PASSES_ON = /\$\{?[@*]|%\*/;
const MOST_WRAPPER_BYTES = 65_536;
const NO_RUNS = ["-e", "--editor", "-p", "--project-manager", "-s", "--script", "--import"];

/** Throws, with what to do, if the probe's arguments cannot reach a game. */
export function readCommand({ argv: given, cwd, env }: Pick<EngineLaunch, "argv" | "cwd" | "env">): GodotCommand {
  const program = findProgram(given[0], cwd, searchPathIn(env));
  const isShell = SHELL.test(basename(given[0])) && /^-\w*c$/.test(given[1] ?? "");
  const argv = isShell ? passingOn(given) : given;
  const isShellFile = SHELL.test(basename(given[0])) && !isShell;
  const wrapper = isShell ? argv[2] : shellScriptAt(isShellFile ? resolve(cwd, given[1] ?? "") : program);
  if (wrapper !== undefined && !PASSES_ON.test(wrapper)) {
    throw new Error(`the command's script gives Godot none of its arguments: add "$@" (on Windows, %*) after "godot"`);
  }
  // A wrapper may have a -- of its own, before Godot's name.
  const start = argv.findIndex((word, at) => GODOT.test(basename(word)) && argv[at - 1] !== "--path");
  const separator = argv.findIndex((word, at) => at > start && (word === "--" || word === "++"));
  const end = separator < 0 ? argv.length : separator;
  const own = argv.slice(Math.max(start, 0) + 1, end);
  const noRun = start < 0 ? undefined : own.find((it) => NO_RUNS.includes(it) || it.endsWith("project.godot"));
  if (noRun !== undefined) {
    throw new Error(`with "${noRun}", Godot does not run the game: use a command such as ["godot", "--path", "."]`);
  }
  const words = [...own, ...wordsOf(wrapper ?? "")];
  const option = (name: string): string | undefined =>
    words.includes(name) ? words[words.indexOf(name) + 1] : undefined;
  const isExported = option("--main-pack") !== undefined || (program !== undefined && hasPack(program));
  return {
    program,
    project: isExported ? undefined : projectOf(cwd, option("--path"), wrapper !== undefined && start < 0),
    words,
    option,
    with: (flags) => [...argv.slice(0, end), ...flags, ...argv.slice(end)],
  };
}

/** `sh -c "godot …"` as a command that hands further arguments to Godot. */
function passingOn([shell, flag, script = "", name = shell, ...rest]: string[]): string[] {
  return [shell, flag, PASSES_ON.test(script) ? script : script.replace(GODOT_IN_SHELL, '$& "$$@"'), name, ...rest];
}

function shellScriptAt(file: string | undefined): string | undefined {
  const info = file === undefined ? undefined : infoAt(file);
  if (!info?.isFile || info.size > MOST_WRAPPER_BYTES) return undefined;
  const text = Deno.readTextFileSync(file!);
  return /^#!.*\b(?:ba|da|z|k)?sh\b/.test(text) || /\.(?:sh|bat|cmd)$/i.test(file!) ? text : undefined;
}

/** Those of the line that passes the arguments on. */
function wordsOf(script: string): string[] {
  const line = script.replaceAll("\\\n", " ").split("\n").findLast((it) => PASSES_ON.test(it)) ?? "";
  return (line.match(/"[^"]*"|'[^']*'|[^\s;]+/g) ?? []).map((it) => it.replace(/^(["'])(.*)\1$/, "$2"));
}

function projectOf(cwd: string, path: string | undefined, mayBeBelow: boolean): string | undefined {
  const isProject = (folder: string): boolean => infoAt(join(folder, "project.godot")) !== undefined;
  const named = resolve(cwd, path ?? ".");
  if (isProject(named)) return named;
  if (!mayBeBelow) return undefined;
  // A script may change its folder, or have the path in a variable.
  const found = [cwd, ...namesIn(cwd).map((name) => join(cwd, name))].filter(isProject);
  return found.length === 1 ? found[0] : undefined;
}

/** Whether a program is an exported game, whose pack lies beside it, in its bundle or at its own end. */
function hasPack(program: string): boolean {
  const name = `${basename(program, extname(program))}.pck`;
  if ([".", "../Resources"].some((it) => infoAt(join(dirname(program), it, name)))) return true;
  try {
    const file = Deno.openSync(program);
    try {
      const last = new Uint8Array(4);
      file.seekSync(-last.length, Deno.SeekMode.End);
      file.readSync(last);
      return new TextDecoder().decode(last) === "GDPC";
    } finally {
      file.close();
    }
  } catch {
    return false;
  }
}
