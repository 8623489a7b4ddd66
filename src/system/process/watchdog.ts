import { writableSink } from "../byte_stream.ts";
import { GatheredWriter } from "../gathered_writer.ts";
import { spawnGroupLeader } from "../runtime.ts";
import type { LastResort } from "./program.ts";

const LEAST_GRACE_MS = 3000;

// Each line replaces the last. Input ends when the host does, however it dies. The targets' descendants are looked up
// then, because they may be in groups of their own. SIGCONT is for a game that was paused.
const SCRIPT = `
trap '' INT TERM HUP
while read -r a b c d; do signal=$a seconds=$b mark=$c targets=$d; done
[ -n "$targets" ] || exit 0
[ $mark = - ] || targets="$targets $(grep -l " $mark " /proc/[0-9]*/limits | cut -d / -f 3 | tr '\\n' ' ')"
members=$({ ps -A -o pid= -o ppid= -o pgid= || sed 's/ (.*) . / /' /proc/[0-9]*/stat; } | awk -v targets=" $targets " '
  { parent[$1] = $2; if (index(targets, " -" $3 " ") || index(targets, " " $1 " ")) found[$1] }
  END {
    do { more = 0; for (pid in parent) if (!(pid in found) && (parent[pid] in found)) { found[pid]; more = 1 } } while (more)
    for (pid in found) print pid
  }')
kill -s CONT -- $targets $members
kill -s $signal -- \${members:-$targets}
lives() { for pid in $targets $members; do kill -s 0 -- $pid && return; done; }
while [ $((seconds -= 1)) -ge 0 ]; do lives || exit 0; sleep 1; done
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

  /** Replaces the list of what to end: process ids, negative for groups, and on Linux whatever bears a `ProcessMark`. */
  watch(targets: number[], { signal = "SIGTERM", graceMs = 0, mark }: LastResort & { mark?: number } = {}): void {
    const seconds = Math.ceil(Math.max(graceMs, LEAST_GRACE_MS) / 1000);
    this.#input.write(`${signal.slice("SIG".length)} ${seconds} ${mark ?? "-"} ${targets.join(" ")}\n`);
  }

  async close(): Promise<void> {
    this.watch([]);
    await this.#input.end();
    await this.#child.status;
  }
}
