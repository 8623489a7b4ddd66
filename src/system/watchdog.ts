import { writableSink } from "./byte_stream.ts";
import { GatheredWriter } from "./gathered_writer.ts";
import { spawnGroupLeader } from "./runtime.ts";

// Each line replaces the list of targets. Input ends when the host does, however it dies.
const SCRIPT = `
trap '' INT TERM HUP
while read -r line; do targets=$line; done
[ -n "$targets" ] || exit 0
kill -s TERM -- $targets
sleep 3
kill -s KILL -- $targets
`;

/** A small shell beside the host that ends the host's process groups if the host is killed outright. */
export class Watchdog {
  readonly #child: Deno.ChildProcess;
  readonly #input: GatheredWriter;

  /** Throws where there is no POSIX shell. */
  constructor() {
    this.#child = spawnGroupLeader("/bin/sh", {
      args: ["-c", SCRIPT, "gabp-host-watchdog"],
      cwd: "/",
      clearEnv: true,
      env: { PATH: "/usr/bin:/bin" },
      stdin: "piped",
      stdout: "null",
      stderr: "null",
    }).child;
    this.#input = new GatheredWriter(writableSink(this.#child.stdin));
  }

  /** Replaces the list of what to end: process ids, negative for groups. */
  watch(targets: number[]): void {
    this.#input.write(`${targets.join(" ")}\n`);
  }

  async close(): Promise<void> {
    this.watch([]);
    await this.#input.end();
    await this.#child.status;
  }
}
