import { messageOf } from "../text/wording.ts";
import { findProgram, missingProgram } from "./find_program.ts";
import { ProcessTree } from "./process_tree.ts";
import { spawnGroupLeader } from "./runtime.ts";
import { Watchdog } from "./watchdog.ts";

/** A program to run. */
export interface Launch {
  argv: readonly string[];
  cwd: string;
  /** Added to the host's own environment. */
  env?: Record<string, string>;
  stdin: "piped" | "null";
}

/** A program could not be started. The message names the cause. */
export class LaunchError extends Error {}

const NOT_INHERITED = /^GABP_(TOKEN|SERVER_PORT|ADAPTER_STDIO|ARG_.*)$/i;
const SWEEP_MS = 1000;

/** Starts the host's child processes, and sees to it that none outlives the host. */
export class Processes {
  readonly #trees = new Set<ProcessTree>();
  readonly #inherited = Object.fromEntries(
    Object.entries(Deno.env.toObject()).filter(([name]) => !NOT_INHERITED.test(name)),
  );
  #watchdog?: Watchdog;
  #sweeper?: ReturnType<typeof setTimeout>;
  #isClosed = false;

  /** Starts a program with its output piped. Throws a `LaunchError`. */
  spawn({ argv, cwd, env, stdin }: Launch): ProcessTree {
    if (this.#isClosed) throw new LaunchError("the host is stopping");
    const [name, ...args] = argv;
    const program = findProgram(name, cwd, env?.PATH);
    if (program === undefined) throw new LaunchError(missingProgram(name, cwd));
    this.#startWatchdog();
    let tree: ProcessTree;
    try {
      const { child, leadsGroup } = spawnGroupLeader(program, {
        args,
        cwd,
        clearEnv: true,
        env: { ...this.#inherited, ...env },
        stdin,
        stdout: "piped",
        stderr: "piped",
      });
      tree = new ProcessTree(child, leadsGroup);
    } catch (error) {
      const fix = error instanceof Deno.errors.PermissionDenied
        ? ": make it executable (chmod +x)"
        : error instanceof Deno.errors.NotFound
        ? ": check its folder, and that a #! line names an installed program and does not end in CRLF"
        : "";
      throw new LaunchError(`the program ${JSON.stringify(name)} could not be started (${messageOf(error)})${fix}`);
    }
    this.#trees.add(tree);
    this.#tellWatchdog();
    tree.child.status.then(() => this.#sweep());
    return tree;
  }

  /** Ends every tree that is left, such as a background process that a shell tool started. */
  async close(graceMs: number): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#sweeper);
    await Promise.all([...this.#trees].map((tree) => tree.end(graceMs)));
    const watchdog = this.#watchdog;
    this.#watchdog = undefined;
    await watchdog?.close();
  }

  // A tree is forgotten soon after its last process ends, because the system may then give its number to another.
  #sweep(): void {
    if (this.#isClosed) return;
    for (const tree of this.#trees) if (!tree.lives()) this.#trees.delete(tree);
    this.#tellWatchdog();
    clearTimeout(this.#sweeper);
    if ([...this.#trees].some((tree) => tree.isOrphaned)) this.#sweeper = setTimeout(() => this.#sweep(), SWEEP_MS);
  }

  #tellWatchdog(): void {
    this.#watchdog?.watch([...this.#trees].map((tree) => tree.target));
  }

  #startWatchdog(): void {
    if (Deno.build.os === "windows") return;
    try {
      this.#watchdog ??= new Watchdog();
    } catch {
      // Without a shell there is no watchdog. Every orderly stop still ends the children.
    }
  }
}
