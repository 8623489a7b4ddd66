import { delay } from "./delay.ts";
import { processTable, withDescendants } from "./process_table.ts";
import { processExists } from "./runtime.ts";

const POLL_MS = 25;

/** A child process together with everything that it starts. */
export class ProcessTree {
  readonly child: Deno.ChildProcess;
  /** What `kill` takes to reach the tree: its group, or else its root. */
  readonly target: number;
  readonly #os: typeof Deno.build.os;
  #members = new Set<number>();
  #rootLives = true;

  constructor(child: Deno.ChildProcess, leadsGroup: boolean, os: typeof Deno.build.os = Deno.build.os) {
    this.child = child;
    this.target = leadsGroup ? -child.pid : child.pid;
    this.#os = os;
    child.status.then(() => this.#rootLives = false);
  }

  /** Whether the process that we started has ended, whatever became of its descendants. */
  get isOrphaned(): boolean {
    return !this.#rootLives;
  }

  /** Whether any process of the tree is left. */
  lives(): boolean {
    if (this.#rootLives) return true;
    if (this.#os === "windows" || (this.#members.size === 0 && !processExists(this.target))) return false;
    return this.survey().size > 0;
  }

  /**
   * Looks up the living members. Those that left the group are remembered, so that they are still found after
   * their parent has gone.
   */
  survey(): Set<number> {
    if (this.#os === "windows") return this.#members;
    const root = this.child.pid;
    return this.#members = withDescendants(
      processTable(this.#os),
      ({ pid, group }) => group === -this.target || this.#members.has(pid) || (this.#rootLives && pid === root),
    );
  }

  /** Ends the whole tree: SIGTERM, then SIGKILL for what is left after `graceMs`. On Windows, at once. */
  async end(graceMs: number): Promise<void> {
    if (!this.lives()) return;
    if (this.#os === "windows") return await this.#taskkill();
    if (graceMs > 0) {
      this.#signal("SIGTERM");
      await this.#gone(graceMs);
    }
    if (this.lives()) this.#signal("SIGKILL");
    await this.#gone(1000);
  }

  #signal(signal: Deno.Signal): void {
    const members = this.survey();
    // Each process gets the signal once, since many take a second SIGTERM as "stop without saving".
    for (const pid of members.size > 0 && signal !== "SIGKILL" ? members : [this.target, ...members]) {
      try {
        Deno.kill(pid, signal);
      } catch {
        // It has already ended.
      }
    }
  }

  async #gone(withinMs: number): Promise<void> {
    const deadline = performance.now() + withinMs;
    while (this.lives() && performance.now() < deadline) await delay(POLL_MS);
  }

  async #taskkill(): Promise<void> {
    const args = ["/PID", String(this.child.pid), "/T", "/F"];
    try {
      await new Deno.Command("taskkill", { args, stdout: "null", stderr: "null" }).output();
    } catch {
      if (this.#rootLives) this.child.kill();
    }
    await this.#gone(1000);
  }
}
