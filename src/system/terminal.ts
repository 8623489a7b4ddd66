import { messageOf } from "../text/wording.ts";
import { findProgram } from "./find_program.ts";
import { type Child, type Launch, LaunchError, type TerminalMode } from "./program.ts";
import { Pty } from "./pty.ts";

// macOS takes these from every shell, and elsewhere they would load a game's mods into ours.
const LOADER_VARIABLE = /^(DY)?LD_\w+$/;
const CARRIED = "GABP_CARRIED_";

/** A launch that has been put in a terminal. */
export interface InTerminal {
  launch: Launch;
  /** Gives the process that `launch` started the terminal's streams. */
  attach(child: Child): Child;
  /** For a launch that failed. */
  abandon(): void;
}

/**
 * Puts a program, named by its path and with its whole environment, in a pseudo-terminal. A shell opens the terminal and
 * then becomes the program: the leader of a session takes the first terminal that it opens as its controlling one.
 */
export function inTerminal(launch: Launch, mode: TerminalMode, open = (): Pty => new Pty(mode)): InTerminal {
  let pty: Pty;
  try {
    pty = open();
  } catch (error) {
    return inScript(launch, mode, error);
  }
  const { env, restore } = withLoaderVariablesCarried(launch.env ?? {});
  // When a wrapper script ends, the system hangs up on the game behind it, which may still be saving.
  const script = `trap '' HUP; ${restore}exec "$@" <>${pty.path} >&0${mode.kind === "screen" ? " 2>&0" : ""}`;
  return {
    launch: { ...launch, argv: ["/bin/sh", "-c", script, "sh", ...launch.argv], env, stdin: "null" },
    attach({ pid, stdout, stderr, status }: Child): Child {
      stdout.cancel();
      status.then(() => pty.release());
      return { pid, stdin: pty.writable, stdout: pty.readable, stderr, status } as Child;
    },
    abandon: () => pty.close(),
  };
}

/** The way out where we cannot open a terminal ourselves: `script` comes with Linux and macOS. */
function inScript(launch: Launch, mode: TerminalMode, cause: unknown): InTerminal {
  const script = findProgram("script", launch.cwd, `${Deno.env.get("PATH") ?? ""}:/usr/bin`);
  if (script === undefined) {
    throw new LaunchError(
      `no terminal could be opened (${messageOf(cause)}), and "script" is missing: install util-linux`,
    );
  }
  const { env, restore } = withLoaderVariablesCarried(launch.env ?? {});
  const [settings, stderr] = mode.kind === "screen"
    ? [`cols ${mode.columns} rows ${mode.rows}`, ""]
    : ["-echo -icanon -isig -ixon -onlcr cols 10000 rows 50", "2>&3"];
  const inner = `stty ${settings}; trap '' HUP; ${restore}exec ${launch.argv.map(shellWord).join(" ")} ${stderr} 3>&-`;
  const argv = Deno.build.os === "darwin"
    ? [script, "-q", "/dev/null", "/bin/sh", "-c", inner]
    : [script, "-qefc", inner, "/dev/null"];
  return {
    launch: { ...launch, argv: ["/bin/sh", "-c", `exec "$@" 3>&2`, "sh", ...argv], env: { ...env, SHELL: "/bin/sh" } },
    attach: (child) => child,
    abandon(): void {},
  };
}

/** The environment with those variables under other names, and the shell commands that name them back. */
function withLoaderVariablesCarried(env: Record<string, string>): { env: Record<string, string>; restore: string } {
  const names = Object.keys(env).filter((name) => LOADER_VARIABLE.test(name));
  return {
    env: Object.fromEntries(
      Object.entries(env).map(([name, it]) => [names.includes(name) ? CARRIED + name : name, it]),
    ),
    restore: names.map((name) => `export ${name}="$${CARRIED}${name}"; unset ${CARRIED}${name}; `).join(""),
  };
}

function shellWord(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}
