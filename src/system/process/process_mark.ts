// Finds what a program has started, though it has left its parent and its session as a daemon does.
import { behindShell } from "./behind_shell.ts";
import { ps } from "./process_table.ts";
import type { Launch } from "./program.ts";

const VARIABLE = "GABP_HOST_RUN";

/** A number that every descendant of a program inherits. */
export class ProcessMark {
  readonly number: number = 2 ** 30 + (crypto.getRandomValues(new Uint32Array(1))[0] >>> 2);

  /** The launch with the mark in its environment. */
  onto(launch: Launch): Launch {
    return { ...launch, env: { ...launch.env, [VARIABLE]: String(this.number) } };
  }

  /**
   * The launch with a mark that also outlasts `env -i`, and a daemon that writes its title over its environment. It is
   * the limit on file locks, which Linux hands down but has long ceased to enforce. Shells differ in its letter.
   */
  firmlyOnto(launch: Launch): Launch {
    if (Deno.build.os !== "linux") return this.onto(launch);
    return behindShell(this.onto(launch), `{ ulimit -S -w ${this.number} || ulimit -S -x ${this.number}; } 2>&-`);
  }

  /** Those of the processes that bear the mark. */
  bearers(pids: number[]): number[] {
    const variable = `${VARIABLE}=${this.number}`;
    if (Deno.build.os !== "linux") {
      const rows = ps("-A", "-E", "-ww", "-o", "pid=", "-o", "command=").filter((words) => words.includes(variable));
      return pids.filter((pid) => rows.some(([it]) => Number(it) === pid));
    }
    return pids.filter((pid) => holds(pid, "environ", variable) || holds(pid, "limits", ` ${this.number} `));
  }
}

function holds(pid: number, file: string, text: string): boolean {
  try {
    return new TextDecoder().decode(Deno.readFileSync(`/proc/${pid}/${file}`)).includes(text);
  } catch {
    return false;
  }
}
