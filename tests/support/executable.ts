import { type Lack, testNeeding, variable } from "./needs.ts";
import type { Folder } from "./folder.ts";
import type { RunOptions } from "./host_process.ts";

/** `.ci/run` compiles the executable, and names it in this variable. */
export function executable() {
  return variable("GABP_HOST_BIN", "a compiled gabp-host");
}

/** Copies the executable into a folder, and returns how to run it there with no Deno on the PATH and no Deno cache. */
export function installExecutable(folder: Folder) {
  Deno.copyFileSync(Deno.env.get("GABP_HOST_BIN")!, folder.file("gabp-host"));
  Deno.chmodSync(folder.file("gabp-host"), 0o755);
  return {
    folder,
    program: [folder.file("gabp-host")],
    env: { PATH: "/usr/bin:/bin", DENO_DIR: folder.file("no-cache") },
  };
}

/** One test of the source and one of the executable. `install` gives the options that run it in a folder. */
export function testSourceAndExecutable(
  lacks: Lack[],
  name: string,
  body: (install: (folder: Folder) => RunOptions, t: Deno.TestContext) => unknown,
) {
  testNeeding(lacks, name, (t) => body((folder) => ({ folder }), t));
  testNeeding([...lacks, executable()], `${name}, from the executable`, (t) => body(installExecutable, t));
}
