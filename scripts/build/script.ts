// What the build scripts share: their flags, their paths, and how they run a program and give up.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { messageOf } from "../../src/text/wording.ts";

export const ROOT: string = fileURLToPath(new URL("../..", import.meta.url));

/** Ends a script with a message: exit code 1 for a build that failed, 2 for wrong usage. */
export class BuildError extends Error {
  readonly exitCode: number;

  constructor(message: string, exitCode: 1 | 2) {
    super(message);
    this.exitCode = exitCode;
  }
}

/** Runs a script whose flags each take a value. It returns the path of what it built, which is printed. */
export async function runScript<Name extends string>(
  usage: string,
  names: Name[],
  build: (flags: Partial<Record<Name, string>>) => Promise<string>,
): Promise<void> {
  try {
    const { help, ...flags } = readFlags(usage, names);
    console.log(help ? usage : await build(flags as Partial<Record<Name, string>>));
  } catch (error) {
    if (error instanceof TypeError) throw error;
    console.error(messageOf(error));
    Deno.exit(error instanceof BuildError ? error.exitCode : 1);
  }
}

/** A task runs in the project's folder, and a path is meant from where it was typed. */
export function typedPath(path: string): string {
  return resolve(Deno.env.get("INIT_CWD") ?? Deno.cwd(), path);
}

/** Runs a program in the project's folder and returns its stdout. If it fails, `failure` is the message. */
export async function run(
  [program, ...args]: string[],
  failure: string,
  options: Deno.CommandOptions = {},
): Promise<string> {
  let child: Deno.ChildProcess;
  try {
    child = new Deno.Command(program, { args, cwd: ROOT, stdout: "piped", ...options }).spawn();
  } catch (error) {
    const cause = error instanceof Deno.errors.NotFound ? "there is no such program" : messageOf(error);
    throw new BuildError(`Cannot run ${program}: ${cause}`, 2);
  }
  const { success, stdout } = await child.output();
  if (!success) throw new BuildError(`\n${failure}`, 1);
  return new TextDecoder().decode(stdout);
}

/** Gives `work` a folder that is gone afterwards. */
export async function inScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await Deno.makeTempDir({ prefix: "gabp-host-" });
  try {
    return await work(folder);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

function readFlags(usage: string, names: string[]): Record<string, unknown> {
  const options = Object.fromEntries(names.map((name) => [name, { type: "string" } as const]));
  try {
    return parseArgs({ args: Deno.args, options: { ...options, help: { type: "boolean", short: "h" } } }).values;
  } catch (error) {
    throw new BuildError(`${messageOf(error)}\n\n${usage}`, 2);
  }
}
