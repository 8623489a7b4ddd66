import { goneWithin, type Program } from "./program.ts";

/** A program on Windows, which has neither process groups nor signals. */
export class WindowsTree implements Program {
  readonly child: Deno.ChildProcess;
  wasKilled = false;
  #rootLives = true;

  constructor(child: Deno.ChildProcess) {
    this.child = child;
    child.status.then(() => this.#rootLives = false);
  }

  lives(): boolean {
    return this.#rootLives;
  }

  members(): Set<number> {
    return new Set(this.#rootLives ? [this.child.pid] : []);
  }

  signal(signal: Deno.Signal): void {
    throw new Error(`Windows has no ${signal}`);
  }

  freeze(): void {
    throw new Error("a program cannot be paused on Windows");
  }

  thaw(): void {}

  async end(): Promise<void> {
    if (!this.#rootLives) return;
    this.wasKilled = true;
    const args = ["/PID", String(this.child.pid), "/T", "/F"];
    try {
      await new Deno.Command("taskkill", { args, stdout: "null", stderr: "null" }).output();
    } catch {
      if (this.#rootLives) this.child.kill();
    }
    await goneWithin(this, 1000);
  }
}
