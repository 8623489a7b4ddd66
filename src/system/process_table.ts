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

function ps(...args: string[]): string[][] {
  const { stdout } = new Deno.Command("/bin/ps", { args }).outputSync();
  return new TextDecoder().decode(stdout).split("\n").map((line) => line.trim().split(/\s+/));
}
