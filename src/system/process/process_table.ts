import { processExists } from "../runtime.ts";

const WRAPPER = /(^|\/)(sh|ash|bash|dash|ksh|zsh|busybox|script)$/;
// What a shell script can trap on a stop, by Linux's numbers.
const SIGNAL_NUMBERS: Record<string, number> = {
  SIGHUP: 1,
  SIGINT: 2,
  SIGQUIT: 3,
  SIGUSR1: 10,
  SIGUSR2: 12,
  SIGTERM: 15,
};

/** One living process. */
export interface ProcessRow {
  pid: number;
  parent: number;
  group: number;
}

/** The machine's living processes, on Linux and macOS. Zombies are left out: they only wait to be collected. */
export function processTable(os: typeof Deno.build.os = Deno.build.os): ProcessRow[] {
  try {
    return (os === "linux" ? fromProc() : ps("-A", "-o", "pid=", "-o", "state=", "-o", "ppid=", "-o", "pgid="))
      .filter(([, state]) => state !== undefined && !state.startsWith("Z"))
      .map(([pid, , parent, group]) => ({ pid: Number(pid), parent: Number(parent), group: Number(group) }));
  } catch {
    return [];
  }
}

/** The processes for which `isRoot` holds, with all their descendants. */
export function withDescendants(table: ProcessRow[], isRoot: (row: ProcessRow) => boolean): Set<number> {
  const found = new Set(table.filter(isRoot).map((row) => row.pid));
  for (const pid of found) {
    for (const row of table) if (row.parent === pid) found.add(row.pid);
  }
  return found;
}

/** Whether a process lives, at far less cost than the whole table. */
export function isRunning(pid: number): boolean {
  if (Deno.build.os !== "linux") return processExists(pid);
  try {
    return statFields(String(pid))[0] !== "Z";
  } catch {
    return false;
  }
}

/** Whether a signal has suspended a process. */
export function isSuspended(pid: number): boolean {
  try {
    const [state] = Deno.build.os === "linux" ? statFields(String(pid)) : ps("-o", "state=", "-p", String(pid))[0];
    return state.startsWith("T");
  } catch {
    return false;
  }
}

/** Whether a process is a shell or `script`, and as far as the system tells, has no handler for a signal. */
export function isMereWrapper(pid: number, signal: Deno.Signal): boolean {
  try {
    if (Deno.build.os !== "linux") return WRAPPER.test(ps("-o", "comm=", "-p", String(pid))[0].join(" "));
    const [, caught] = /^SigCgt:\s*\w*(\w{4})$/m.exec(Deno.readTextFileSync(`/proc/${pid}/status`))!;
    const isCaught = (parseInt(caught, 16) & 1 << SIGNAL_NUMBERS[signal] - 1) !== 0;
    return !isCaught && WRAPPER.test(Deno.readLinkSync(`/proc/${pid}/exe`));
  } catch {
    return false;
  }
}

/** From the state on, since the name before it may hold spaces and brackets. */
function statFields(pid: string): string[] {
  const stat = Deno.readTextFileSync(`/proc/${pid}/stat`);
  return stat.slice(stat.lastIndexOf(")") + 2).split(" ", 3);
}

function fromProc(): string[][] {
  const rows: string[][] = [];
  for (const { name } of Deno.readDirSync("/proc")) {
    if (!/^\d+$/.test(name)) continue;
    try {
      rows.push([name, ...statFields(name)]);
    } catch {
      // It ended while we were looking.
    }
  }
  return rows;
}

/** The words of each line that `ps` prints. */
export function ps(...args: string[]): string[][] {
  const { stdout } = new Deno.Command("/bin/ps", { args }).outputSync();
  return new TextDecoder().decode(stdout).split("\n").map((line) => line.trim().split(/\s+/));
}
