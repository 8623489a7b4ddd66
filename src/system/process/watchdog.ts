import { writableSink } from "../byte_stream.ts";
import { GatheredWriter } from "../gathered_writer.ts";
import { spawnGroupLeader } from "../runtime.ts";
import { sharing } from "./descriptors.ts";
import { findProgram } from "./find_program.ts";
import type { LastResort } from "./program.ts";

const LEAST_GRACE_MS = 3000;

// Each line replaces the last. Input ends when the host does, however it dies. The targets' descendants are looked up
// then, because they may be in groups of their own. SIGCONT is for a game that was paused. While its threads
// wake, any of them may take a signal, and one that waits for input in the main thread would not notice it.
//
// $1 and $2 are the host's ends of the game's output and input. Without a reader, a game dies of its next print. Its
// input ends halfway through its time: most games take that for an error, and some for their cue to save.
const SCRIPT = `
trap '' INT TERM HUP
while read -r a b c d e f g; do signal=$a before=$b seconds=$c mark=$d last=$e files=$f targets=$g; done
remove() { rm -rf -- "$1" || { find "$1" -type d ! -perm -700 -exec chmod u+rwx {} ';'; rm -rf -- "$1"; }; }
tidy() { IFS=,; for file in \${files#-}; do remove "$(printf %b "$file")"; done; unset IFS; }
trap 'tidy; kill -s KILL $readers' EXIT
[ -n "$targets" ] || [ "$last" != - ] || exit 0
close() { for each in $1; do eval "exec $each>&-"; done; }
for fd in $1; do
  (close "$2"; while kill -s 0 $$; do eval "cat <&$fd" && break; sleep 0.01; done) &
  readers="$readers $!"
done
[ $mark = - ] || targets="$targets $(grep -l " $mark " /proc/[0-9]*/limits | cut -d / -f 3 | tr '\\n' ' ')"
look() {
  members=$({ ps -A -o pid= -o ppid= -o pgid= || sed 's/ (.*) . / /' /proc/[0-9]*/stat; } | awk -v targets=" $targets $members " '
    { parent[$1] = $2; if (index(targets, " -" $3 " ") || index(targets, " " $1 " ")) found[$1] }
    END {
      do { more = 0; for (pid in parent) if (!(pid in found) && (parent[pid] in found)) { found[pid]; more = 1 } } while (more)
      for (pid in found) printf "%s ", pid
    }')
}
lives() { for pid in $targets $members; do kill -s 0 -- $pid && return; done; false; }
outlasts() { left=$1; while lives; do [ $((left -= 1)) -ge 0 ] || return 0; sleep 1; done; false; }
look
kill -s CONT -- $targets $members
sleep 0.1
if outlasts $before; then
  [ $before = 0 ] || look
  kill -s $signal -- \${members:-$targets}
  outlasts $((seconds / 2)) && close "$2" && outlasts $((seconds - seconds / 2)) && kill -s KILL -- $targets $members
fi
[ $last != - ] || exit 0
targets=$(echo $last | tr , ' ') members=
kill -s CONT -- $targets; kill -s TERM -- $targets
outlasts 3 && kill -s KILL -- $targets
`;

/** Folders in which the programs of any host of this process may be working, and which every watchdog removes. */
export const GO_WITH_THE_HOST: Set<string> = new Set();

/** What a watchdog is to end, as process ids, negative for groups. */
export interface Watched extends LastResort {
  targets: number[];
  /** What the targets need until they have gone, such as their display. */
  last?: number[];
  /** Files and folders to remove at the very end. */
  files?: string[];
  /** On Linux, whatever bears this `ProcessMark` is a target too. */
  mark?: number;
  /** Whether the game has been asked to stop. A signal would cut its saving short, so it first gets its time. */
  isStopping?: boolean;
}

/** A small shell beside the host that ends the host's process groups if the host is killed outright. */
export class Watchdog {
  readonly #child: Deno.ChildProcess;
  readonly #input: GatheredWriter;

  /** It keeps the game's pipes and terminal open, which are these `descriptors`. Throws where there is no POSIX shell. */
  constructor(descriptors: number[] = []) {
    // Debian's sh knows no descriptor above 9.
    const bash = descriptors.length > 0 ? findProgram("bash", "/", "/bin:/usr/bin") : undefined;
    this.#child = sharing(
      bash === undefined ? [] : descriptors,
      ({ readable, writeOnly }) =>
        spawnGroupLeader(bash ?? "/bin/sh", {
          args: ["-c", SCRIPT, "gabp-host-watchdog", readable.join(" "), writeOnly.join(" ")],
          cwd: "/",
          clearEnv: true,
          env: { PATH: "/usr/bin:/bin" },
          stdin: "piped",
          stdout: "null",
          stderr: "null",
        }).child,
    );
    this.#input = new GatheredWriter(writableSink(this.#child.stdin));
  }

  /** Replaces what it is to end. */
  watch({ targets, last = [], files = [], signal = "SIGTERM", graceMs = 0, mark, isStopping }: Watched): void {
    const seconds = Math.ceil(Math.max(graceMs, LEAST_GRACE_MS) / 1000);
    const words = [signal.slice("SIG".length), isStopping ? seconds : 0, seconds, mark ?? "-", last.join() || "-"];
    this.#input.write(`${[...words, files.map(escaped).join() || "-", ...targets].join(" ")}\n`);
  }

  /** Resolves when it has been sent all that it was told. */
  whenTold(): Promise<void> {
    return this.#input.drainedTo(0);
  }

  async close(): Promise<void> {
    this.watch({ targets: [] });
    await this.#input.end();
    await this.#child.status;
  }
}

/** A path as one word, which printf's %b turns back. */
function escaped(path: string): string {
  return Array.from(new TextEncoder().encode(path), (byte) => `\\0${byte.toString(8)}`).join("");
}
