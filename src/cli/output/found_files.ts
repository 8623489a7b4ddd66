import { join } from "node:path";
import { nameFor } from "../../explore/fault.ts";
import type { Finding } from "../../explore/finding.ts";
import { displayName } from "../../manifest/load.ts";
import { removeIfThere, replaceFile, requireWritable, writeNewFile } from "../../system/files/new_file.ts";
import { infoAt, isNameInUse } from "../../system/files/look_up.ts";
import { messageOf } from "../../text/wording.ts";
import { UsageError } from "../command.ts";

/** The scenario of each finding, from the moment that it is found. No file that was there before is changed. */
export class FoundFiles {
  readonly #folder: string;
  readonly #textOf: (finding: Finding) => string;
  readonly #paths = new Map<Finding, string>();

  /** Throws now if no file can be written there. */
  constructor(folder: string, textOf: (finding: Finding) => string) {
    [this.#folder, this.#textOf] = [folder, textOf];
    let nearest = folder;
    while (infoAt(nearest) === undefined && join(nearest, "..") !== nearest) nearest = join(nearest, "..");
    try {
      requireWritable(join(nearest, `.gabp-host-${crypto.randomUUID()}`));
    } catch (error) {
      const cause = infoAt(nearest)?.isFile
        ? `${displayName(nearest)} is a file`
        : messageOf(error).replace(/: \w+ '.*/, "");
      throw new UsageError(`Cannot write to ${displayName(folder)} (${cause}): name another folder with --out`);
    }
  }

  pathOf(finding: Finding): string | undefined {
    return this.#paths.get(finding);
  }

  save(finding: Finding): void {
    const [own, text] = [this.#paths.get(finding), this.#textOf(finding)];
    if (own !== undefined) return replaceFile(own, text);
    Deno.mkdirSync(this.#folder, { recursive: true });
    const path = this.#namesakesOf(finding).at(-1)!;
    writeNewFile(path, text);
    this.#paths.set(finding, path);
  }

  /** Gives way to a file of an earlier search that has the same steps. */
  finish(finding: Finding): void {
    const [own, ours] = [this.#paths.get(finding), [...this.#paths.values()]];
    const essence = (text: string): string => text.replace(/^#.*\n/gm, "");
    const same = this.#namesakesOf(finding).slice(0, -1).find((path) =>
      !ours.includes(path) && infoAt(path)?.isFile &&
      essence(Deno.readTextFileSync(path)) === essence(this.#textOf(finding))
    );
    if (own === undefined || same === undefined) return;
    removeIfThere(own);
    this.#paths.set(finding, same);
  }

  remove(finding: Finding): void {
    const own = this.#paths.get(finding);
    if (own !== undefined) removeIfThere(own);
    this.#paths.delete(finding);
  }

  /** The files that have its name, with or without a number, and then the first such name that is free. */
  #namesakesOf({ fault }: Finding): string[] {
    const paths: string[] = [];
    do paths.push(
      join(this.#folder, `${nameFor(fault)}${paths.length > 0 ? `-${paths.length + 1}` : ""}.test.toml`),
    ); while (isNameInUse(paths.at(-1)!));
    return paths;
  }
}
