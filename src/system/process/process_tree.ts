import { settlesWithin } from "../delay.ts";
import { processExists } from "../runtime.ts";
import type { ProcessMark } from "./process_mark.ts";
import { isMereWrapper, isRunning, processTable, withDescendants } from "./process_table.ts";
import { type Child, goneWithin, type Program } from "./program.ts";

const KILL_MS = 1000;
// Time for a wrapper to pass on the exit code of its game.
const WRAPPER_MS = 250;

/** What is special about a game's tree. */
export interface TreeOptions {
  mark?: ProcessMark;
  /** Whether whatever bears the mark is a member. */
  forks?: boolean;
  isInTerminal?: boolean;
}

/** A program on Linux or macOS: a child, its process group, and the descendants of both. */
export class ProcessTree implements Program {
  readonly child: Child;
  wasKilled = false;
  /** What `kill` takes to reach the tree: its group, or else its root. Empty once that has gone. */
  #target: number[];
  readonly #options: TreeOptions;
  #members = new Set<number>();
  #rootLives = true;
  #isFrozen = false;

  constructor(child: Child, leadsGroup: boolean, options: TreeOptions = {}) {
    this.#options = options;
    this.child = child;
    this.#target = [leadsGroup ? -child.pid : child.pid];
    child.status.then(() => this.#rootLives = false);
  }

  /** What `kill` takes to reach all that is known of the tree. */
  get targets(): number[] {
    return [...this.#target, ...this.#members];
  }

  lives(): boolean {
    if (this.#rootLives) return true;
    // A daemon may live on for days, in which the system gives the number to another group.
    this.#target = this.#target.filter(processExists);
    for (const pid of this.#members) if (!isRunning(pid)) this.#members.delete(pid);
    if (this.#members.size > 0) return true;
    // A process that forks and exits while we look is in neither list, but its child is in the next.
    if (this.#options.forks) return this.members().size > 0 || this.members().size > 0;
    return this.#target.length > 0 && this.members().size > 0;
  }

  // Those that left the group are remembered, so that they are still found after their parent has gone.
  members(): Set<number> {
    const { mark, forks } = this.#options;
    const table = processTable();
    const known = new Set([...this.#members, ...forks ? mark!.bearers(table.map(({ pid }) => pid)) : []]);
    if (this.#rootLives) known.add(this.child.pid);
    this.#members = withDescendants(table, ({ pid, group }) => this.#target.includes(-group) || known.has(pid));
    return new Set(this.#members);
  }

  strays(): number[] {
    const members = this.members();
    return this.#options.mark?.bearers(processTable().map(({ pid }) => pid).filter((pid) => !members.has(pid))) ?? [];
  }

  signal(signal: Deno.Signal): void {
    const members = this.members();
    const root = this.child.pid;
    // The terminal goes with its first process, so a wrapper's turn comes after that of the game behind it.
    if (this.#options.isInTerminal && members.size > 1 && members.has(root) && isMereWrapper(root, signal)) {
      members.delete(root);
      goneWithin({ lives: () => [...members].some(isRunning) }, Infinity).then(async () => {
        if (!await settlesWithin(this.child.status, WRAPPER_MS)) send(signal, this.members());
      });
    }
    // Each process gets the signal once, since many take a second SIGTERM as "stop without saving".
    send(signal, members.size > 0 ? members : this.#target);
  }

  freeze(): void {
    this.#isFrozen = true;
    // The group first, so that it starts nothing while the others are looked up.
    send("SIGSTOP", this.#target);
    send("SIGSTOP", this.members());
  }

  thaw(): void {
    if (this.#isFrozen) send("SIGCONT", this.targets);
    this.#isFrozen = false;
  }

  async end(graceMs: number): Promise<void> {
    if (!this.lives()) return;
    this.thaw();
    if (graceMs > 0) this.signal("SIGTERM");
    if (await goneWithin(this, graceMs)) return;
    this.wasKilled = true;
    send("SIGKILL", [...this.#target, ...this.members()]);
    await goneWithin(this, KILL_MS);
  }
}

function send(signal: Deno.Signal, pids: Iterable<number>): void {
  for (const pid of pids) {
    try {
      Deno.kill(pid, signal);
    } catch {
      // It has already ended.
    }
  }
}
