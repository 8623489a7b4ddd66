import { messageOf } from "../../text/wording.ts";
import { spawnGroupLeader } from "../runtime.ts";
import { openPipes } from "./descriptors.ts";
import { mergedEnvironment, searchPathIn } from "./environment.ts";
import { findProgram, missingProgram } from "./find_program.ts";
import { ProcessMark } from "./process_mark.ts";
import { ProcessTree, type TreeOptions } from "./process_tree.ts";
import { type Child, type GameLaunch, type Launch, LaunchError, type Program } from "./program.ts";
import { GO_WITH_THE_HOST, Watchdog, type Watched } from "./watchdog.ts";

const windows = Deno.build.os === "windows" ? await import("../windows/windows_program.ts") : undefined;

const NOT_INHERITED = /^GABP_(TOKEN|SERVER_PORT|ADAPTER_STDIO|ARG_.*)$/i;
const SWEEP_MS = 1000;
const TERM = { console: "dumb", screen: "xterm-256color" };

/** Starts the host's child processes, and sees to it that none outlives the host. */
export class Processes {
  readonly #programs = new Set<Program>();
  /** Those whose first process has ended. */
  readonly #orphaned = new Set<Program>();
  readonly #inherited = Object.fromEntries(
    Object.entries(Deno.env.toObject()).filter(([name]) => !NOT_INHERITED.test(name)),
  );
  /** Those that a game needs until it has ended. */
  readonly #outlasting = new WeakSet<Program>();
  readonly #temporary = new Set<string>();
  #watchdog?: Watchdog;
  #sweeper?: ReturnType<typeof setTimeout>;
  #lastResort?: Omit<Watched, "targets">;
  #isClosed = false;

  /** Starts a program with its output piped. Throws a `LaunchError`. */
  spawn(launch: Launch, { outlastsGame = false } = {}): Program {
    const program = this.#start(this.#resolved(launch), launch.argv[0]);
    if (outlastsGame) this.#outlasting.add(program);
    if (this.#watchdog === undefined) this.#newWatchdog();
    else this.#tellWatchdog();
    return program;
  }

  /** Starts a game. Rejects with a `LaunchError`. */
  async launch({ terminal, forks, lastResort, ...given }: GameLaunch): Promise<Program> {
    if (windows) return this.#start({ ...this.#resolved(given), terminal }, given.argv[0]);
    const mark = new ProcessMark();
    const resolved = this.#resolved({ ...given, env: { ...terminal && { TERM: TERM[terminal.kind] }, ...given.env } });
    const launch = forks ? mark.firmlyOnto(resolved) : mark.onto(resolved);
    const placed = terminal && (await import("./terminal.ts")).inTerminal(launch, terminal);
    const options = { mark, forks, isInTerminal: terminal !== undefined, attach: placed?.attach };
    this.#lastResort = { ...lastResort, mark: forks ? mark.number : undefined };
    try {
      const others = openPipes();
      const program = this.#start(placed?.launch ?? launch, given.argv[0], options);
      this.#newWatchdog([...openPipes().filter((it) => !others.includes(it)), ...placed?.descriptors ?? []]);
      return program;
    } catch (error) {
      placed?.abandon();
      throw error;
    }
  }

  /** The whole environment of a program that is given these variables. */
  environmentWith(variables: Launch["env"]): Record<string, string> {
    return mergedEnvironment([this.#inherited, variables]);
  }

  /** Gives the function that removes these files and folders. If the host is killed first, they go after its game. */
  temporary(...paths: string[]): () => void {
    for (const path of paths) this.#temporary.add(path);
    this.#tellWatchdog();
    return () => {
      for (const path of paths.filter((it) => this.#temporary.delete(it))) {
        try {
          Deno.removeSync(path, { recursive: true });
        } catch {
          // It was never made.
        }
      }
      this.#tellWatchdog();
    };
  }

  /** Once this resolves, the death of the host does not cut the game's saving short. */
  async gameIsStopping(): Promise<void> {
    this.#lastResort = { ...this.#lastResort, isStopping: true };
    this.#tellWatchdog();
    await this.#watchdog?.whenTold();
  }

  /** Ends every program that is left, such as a background process that a shell tool started. */
  async close(graceMs: number): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#sweeper);
    await Promise.all([...this.#programs].map((program) => program.end(graceMs)));
    const watchdog = this.#watchdog;
    this.#watchdog = undefined;
    await watchdog?.close();
  }

  /** The launch with its program's path and its whole environment. */
  #resolved(launch: Launch): Launch {
    const [name, ...args] = launch.argv;
    const program = findProgram(name, launch.cwd, searchPathIn(launch.env));
    if (program === undefined) throw new LaunchError(missingProgram(name, launch.cwd));
    // Behind setsid or a shell, this would show only as an exit code.
    if (Deno.build.os !== "windows" && (Deno.statSync(program).mode! & 0o111) === 0) {
      throw cannotStart(name, new Deno.errors.PermissionDenied("Permission denied"));
    }
    return { ...launch, argv: [program, ...args], env: this.environmentWith(launch.env) };
  }

  #start(
    launch: GameLaunch,
    name: string,
    { attach, ...tree }: TreeOptions & { attach?(child: Child): Child } = {},
  ): Program {
    if (this.#isClosed) throw new LaunchError("the host is stopping");
    if (windows) return this.#keep(new windows.WindowsProgram(launch, name));
    const { argv: [path, ...args], cwd, env, stdin } = launch;
    try {
      const options = { args, cwd, clearEnv: true, env, stdin, stdout: "piped", stderr: "piped" } as const;
      const { child, leadsGroup } = spawnGroupLeader(path, options);
      return this.#keep(new ProcessTree(attach?.(child) ?? child, leadsGroup, tree));
    } catch (error) {
      throw cannotStart(name, error);
    }
  }

  #keep(program: Program): Program {
    this.#programs.add(program);
    program.child.status.then(() => {
      this.#orphaned.add(program);
      this.#sweep();
    });
    return program;
  }

  // A program is forgotten soon after its last process ends, because the system may then give its number to another.
  #sweep(): void {
    if (this.#isClosed) return;
    for (const program of this.#orphaned) {
      if (program.lives()) continue;
      this.#orphaned.delete(program);
      this.#programs.delete(program);
    }
    this.#tellWatchdog();
    clearTimeout(this.#sweeper);
    if (this.#orphaned.size > 0) this.#sweeper = setTimeout(() => this.#sweep(), SWEEP_MS);
  }

  #tellWatchdog(): void {
    const targetsOf = (areOutlasting: boolean): number[] =>
      [...this.#programs].flatMap((it) =>
        it instanceof ProcessTree && this.#outlasting.has(it) === areOutlasting ? it.targets : []
      );
    const files = [...this.#temporary, ...GO_WITH_THE_HOST];
    this.#watchdog?.watch({ ...this.#lastResort, targets: targetsOf(false), last: targetsOf(true), files });
  }

  /** A process gets descriptors only as it starts, so each run of the game has a watchdog of its own. */
  #newWatchdog(descriptors?: number[]): void {
    if (windows) return;
    const old = this.#watchdog;
    try {
      this.#watchdog = new Watchdog(descriptors);
    } catch {
      // Without a shell there is no watchdog. Every orderly stop still ends the children.
    }
    this.#tellWatchdog();
    if (old !== this.#watchdog) old?.close();
  }
}

function cannotStart(name: string, error: unknown): LaunchError {
  const fix = error instanceof Deno.errors.PermissionDenied
    ? ": make it executable (chmod +x)"
    : error instanceof Deno.errors.NotFound
    ? ": check its folder, and that a #! line names an installed program and does not end in CRLF"
    : "";
  return new LaunchError(`the program ${JSON.stringify(name)} could not be started (${messageOf(error)})${fix}`);
}
