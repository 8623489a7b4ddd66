// Runs the tests that need no game, no child host and no GABP schemas: deno task test:quick [FLAGS OF deno test]
import { readdirSync } from "node:fs";
import { dirname, join, sep } from "node:path";

/** A test starts a host through the first, and names a program or a file that it needs through the second. */
const SLOW_SUPPORT = ["support/host_process.ts", "support/needs.ts"];
/** More than the cores of a small machine, since many tests wait on a socket. */
const FEWEST_JOBS = 4;

/** The test files in a folder that start no program, and whose imports lead to none of `SLOW_SUPPORT`. */
export function quickTestFiles(folder: string): string[] {
  const slow = SLOW_SUPPORT.map((name) => join(folder, name));
  const isQuick = (file: string): boolean =>
    !Deno.readTextFileSync(file).includes("new Deno.Command(") &&
    !filesLoadedBy(file, folder).some((it) => slow.includes(it));
  return readdirSync(folder, { recursive: true }).map((name) => join(folder, String(name)))
    .filter((file) => file.endsWith("_test.ts") && isQuick(file)).sort();
}

function filesLoadedBy(start: string, folder: string): string[] {
  const files = new Set([start]);
  for (const file of files) {
    const imports = Deno.readTextFileSync(file).matchAll(/^(?:import|export) (?!type )(?:[^";]* from )?"(\.[^"]+)"/gm);
    for (const [, path] of imports) {
      const imported = join(dirname(file), path);
      if (imported.startsWith(folder + sep)) files.add(imported);
    }
  }
  return [...files];
}

if (import.meta.main) {
  const guard = ["--preload", "./tests/support/no_programs.ts"];
  const { code } = await new Deno.Command(Deno.execPath(), {
    args: ["test", "-A", "--no-check", "--parallel", ...guard, ...quickTestFiles("tests"), ...Deno.args],
    env: { DENO_JOBS: Deno.env.get("DENO_JOBS") ?? String(Math.max(navigator.hardwareConcurrency, FEWEST_JOBS)) },
  }).spawn().status;
  Deno.exit(code);
}
