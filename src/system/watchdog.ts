import { writableSink } from "./byte_stream.ts";
import { GatheredWriter } from "./gathered_writer.ts";
import { spawnGroupLeader } from "./runtime.ts";

// Each line replaces the list of targets. Input ends when the host does, however it dies. The targets'
// descendants are looked up then, because a game in a pseudo-terminal is in a group of its own.
const SCRIPT = `
trap '' INT TERM HUP
while read -r line; do targets=$line; done
[ -n "$targets" ] || exit 0
members=$({ ps -A -o pid= -o ppid= -o pgid= || sed 's/ (.*) . / /' /proc/[0-9]*/stat; } | awk -v targets=" $targets " '
  { parent[$1] = $2; if (index(targets, " -" $3 " ") || index(targets, " " $1 " ")) found[$1] }
  END {
    do { more = 0; for (pid in parent) if (!(pid in found) && (parent[pid] in found)) { found[pid]; more = 1 } } while (more)
    for (pid in found) print pid
  }')
kill -s TERM -- \${members:-$targets}
sleep 3
kill -s KILL -- $targets $members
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
