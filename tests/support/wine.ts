import { copyFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { Folder } from "./folder.ts";
import { denoCache } from "./paths.ts";

/** A path of this machine as programs under Wine write it. */
export function winePath(path: string) {
  return `Z:${path.replaceAll("/", "\\")}`;
}

/**
 * One Windows machine, as far as Wine goes, for `using`: its processes, pipes and desktop are its own. It shares
 * drive C: with the installation that `.ci/needs/windows.sh` made and `GABP_WINE` names.
 */
export class Wine {
  readonly #home = Deno.env.get("GABP_WINE")!;
  readonly #folder = new Folder();
  readonly #env: Record<string, string>;

  constructor(display = "") {
    const [installed, own] = [join(this.#home, "prefix"), this.#folder.file("prefix")];
    for (const name of ["prefix/dosdevices/unc/nas", "temp", "share", "deno"]) {
      Deno.mkdirSync(this.#folder.file(name), { recursive: true });
    }
    for (const name of ["system.reg", "user.reg", "userdef.reg", ".update-timestamp"]) {
      copyFileSync(join(installed, name), join(own, name));
    }
    symlinkSync(join(installed, "drive_c"), join(own, "drive_c"));
    symlinkSync("../drive_c", join(own, "dosdevices/c:"));
    symlinkSync("/", join(own, "dosdevices/z:"));
    symlinkSync(this.#folder.file("share"), join(own, "dosdevices/unc/nas/games"));
    // The libraries are shared. Deno's databases are not, since their locks do not hold across Wine.
    symlinkSync(join(denoCache(), "npm"), this.#folder.file("deno/npm"));
    this.#env = {
      WINEPREFIX: own,
      DISPLAY: display,
      NO_COLOR: "1",
      DENO_DIR: winePath(this.#folder.file("deno")),
      GABP_TEST_SHARE: "\\\\nas\\games",
      WINETEMP: winePath(this.#folder.file("temp")),
      WINETMP: winePath(this.#folder.file("temp")),
    };
    // Wine's services would otherwise hold the output of the first program open.
    this.#command(["sh", "-c", "wineserver -p120 && wine wineboot"], { stdout: "null", stderr: "null" }).outputSync();
  }

  /** A Windows program's command line, ready to run. */
  command(argv: string[], options: Deno.CommandOptions = {}) {
    return this.#command(["wine", ...argv], options);
  }

  [Symbol.dispose]() {
    this.#command(["sh", "-c", "wineserver -k; wineserver -w"], {}).outputSync();
    this.#folder[Symbol.dispose]();
  }

  #command(args: string[], options: Deno.CommandOptions) {
    const env = { ...this.#env, ...options.env };
    return new Deno.Command(join(this.#home, "run"), { stdin: "null", ...options, args, env });
  }
}
