import { processTable, withDescendants } from "./process_table.ts";
import { type Child, goneWithin, type Program } from "./program.ts";
import { processExists } from "./runtime.ts";

const KILL_MS = 1000;

/** A program on Linux or macOS: a child, its process group, and the descendants of both. */
export class ProcessTree implements Program {
  readonly child: Child;
  wasKilled = false;
  /** What `kill` takes to reach the tree: its group, or else its root. */
  readonly #target: number;
  #members = new Set<number>();
  #rootLives = true;
  #isFrozen = false;

  constructor(child: Child, leadsGroup: boolean) {
    this.child = child;
    this.#target = leadsGroup ? -child.pid : child.pid;
    child.status.then(() => this.#rootLives = false);
  }

  /** What `kill` takes to reach all that is known of the tree. */
  get targets(): number[] {
    return [this.#target, ...this.#members];
  }

  lives(): boolean {
    if (this.#rootLives) return true;
    if (this.#members.size === 0 && !processExists(this.#target)) return false;
    return this.members().size > 0;
  }

  // Those that left the group are remembered, so that they are still found after their parent has gone.
  members(): Set<number> {
    const root = this.child.pid;
    return this.#members = withDescendants(
      processTable(),
      ({ pid, group }) => group === -this.#target || this.#members.has(pid) || (this.#rootLives && pid === root),
    );
  }

  signal(signal: Deno.Signal): void {
    const members = this.members();
    // Each process gets the signal once, since many take a second SIGTERM as "stop without saving".
    send(signal, members.size > 0 ? members : [this.#target]);
  }

  freeze(): void {
    this.#isFrozen = true;
    // The group first, so that it starts nothing while the others are looked up.
    send("SIGSTOP", [this.#target]);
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
    send("SIGKILL", [this.#target, ...this.members()]);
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
