import { findProgram, missingProgram } from "../system/find_program.ts";
import { type Launch, LaunchError } from "../system/processes.ts";

// No echo, no 4,096-byte limit on a typed line, no keys that send signals, and no wrapping of long lines.
const SETUP = "stty -echo -icanon -isig -ixon -onlcr cols 10000 rows 50";

/**
 * The launch that runs a game in a pseudo-terminal. Deno cannot open one, so `script`, which comes with Linux and
 * macOS, does. The game's stderr goes around the terminal, so that the two streams stay apart.
 */
export function inTerminal(launch: Launch, os: typeof Deno.build.os = Deno.build.os): Launch {
  if (os === "windows") throw new LaunchError("game.tty works only on Linux and macOS: remove it");
  const [name, ...args] = launch.argv;
  const program = findProgram(name, launch.cwd, launch.env?.PATH);
  if (program === undefined) throw new LaunchError(missingProgram(name, launch.cwd));
  const script = findProgram("script", launch.cwd, `${Deno.env.get("PATH") ?? ""}:/usr/bin`);
  if (script === undefined) throw new LaunchError(`game.tty needs the program "script": install util-linux`);

  const inner = `${SETUP}; exec ${[program, ...args].map(shellWord).join(" ")} 2>&3 3>&-`;
  const argv = os === "darwin"
    ? [script, "-q", "/dev/null", "/bin/sh", "-c", inner]
    : [script, "-qefc", inner, "/dev/null"];
  return {
    ...launch,
    argv: ["/bin/sh", "-c", `exec "$@" 3>&2`, "sh", ...argv],
    env: { TERM: "dumb", ...launch.env, SHELL: "/bin/sh" },
  };
}

function shellWord(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}
