import { tmpdir } from "node:os";
import { join } from "node:path";
import { crc32 } from "../../text/crc32.ts";
import { namesIn } from "../files/look_up.ts";
import { removeFolder } from "../files/remove_folder.ts";
import { IS_OLD_RUNTIME, processExists } from "../runtime.ts";
import { GO_WITH_THE_HOST, Watchdog } from "./watchdog.ts";

const IS_WINDOWS = Deno.build.os === "windows";
const NAME = /^gabp-run-([\da-f]+)-(\d+)-/;

let sweeping: Promise<void> | undefined;

/** A private folder that goes however the host ends. Programs of any `Processes` may use it until then. */
export class ScratchFolder {
  readonly path: string;
  readonly #watchdog?: Watchdog;
  #removing?: Promise<void>;

  static async create(): Promise<ScratchFolder> {
    await (sweeping ??= removeAbandoned());
    return new ScratchFolder();
  }

  /** Whether a folder of this name is one, of this process or another. */
  static isNamed(name: string): boolean {
    return NAME.test(name);
  }

  private constructor() {
    this.path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: `gabp-run-${pidSpace()}-${Deno.pid}-` }));
    GO_WITH_THE_HOST.add(this.path);
    try {
      // The game's watchdog removes it once the game has gone. This one is for the time without a game.
      this.#watchdog = IS_WINDOWS ? undefined : new Watchdog();
      this.#watchdog?.watch({ targets: [], files: [this.path] });
    } catch {
      // Without a shell, it is left to the next run.
    }
  }

  remove(): Promise<void> {
    return this.#removing ??= removeFolder(this.path).finally(() => {
      GO_WITH_THE_HOST.delete(this.path);
      return this.#watchdog?.close();
    });
  }
}

/** Those of hosts that died with no watchdog: on Windows, or with the whole machine. */
async function removeAbandoned(): Promise<void> {
  // That runtime cannot ask Windows whether a process exists.
  if (IS_WINDOWS && IS_OLD_RUNTIME) return;
  const space = pidSpace();
  for (const name of namesIn(tmpdir())) {
    const [, itsSpace, pid] = NAME.exec(name) ?? [];
    if (itsSpace !== space || processExists(Number(pid))) continue;
    const path = join(tmpdir(), name);
    const info = await Deno.lstat(path).catch(() => undefined);
    if (info?.isDirectory && (IS_WINDOWS || info.uid === Deno.uid())) await removeFolder(path).catch(() => {});
  }
}

/** Containers and machines may share a temporary folder, and a process id means something in only one of them. */
function pidSpace(): string {
  let namespace = "";
  try {
    namespace = Deno.readLinkSync("/proc/self/ns/pid");
  } catch {
    // Only Linux has them.
  }
  return crc32(new TextEncoder().encode(Deno.hostname() + namespace)).toString(16);
}
