// Godot imports a project before it runs it, which takes seconds to minutes. In a throwaway copy that work would be
// lost each time, and the user's folder is not ours to write to. So runs are copied from a copy that has been imported.
import { resolve } from "node:path";
import { withVariables } from "../../actions/variables.ts";
import type { Manifest } from "../../manifest/manifest.ts";
import type { RunSettings } from "../../manifest/run_settings.ts";
import { Processes } from "../../system/process/processes.ts";
import { mapStrings } from "../../text/json.ts";
import type { Isolation } from "./isolation.ts";

/** For the runs of one command. Always `remove` it. */
export class ImportedCopies {
  readonly #copies = new Map<string, Promise<Isolation | undefined>>();
  readonly #signal: AbortSignal;

  constructor(signal: AbortSignal) {
    this.#signal = signal;
  }

  /** The settings, with the folder to copy from where that saves an import. */
  async appliedTo(settings: RunSettings, manifest: Manifest): Promise<RunSettings> {
    const { copy } = settings;
    if (!copy || manifest.engine?.kind !== "godot") return settings;
    const key = JSON.stringify([manifest.path, copy]);
    if (!this.#copies.has(key)) this.#copies.set(key, importedCopy(manifest, copy, this.#signal));
    return { ...settings, copyFrom: (await this.#copies.get(key))?.manifest.folder };
  }

  async remove(): Promise<void> {
    // What cannot be removed now is left to the next command.
    for (const copy of this.#copies.values()) await (await copy)?.remove().catch(() => {});
  }
}

/** Nothing if that fails. The run then meets the same obstacle, and reports it in its place. */
async function importedCopy(
  real: Manifest,
  copy: RunSettings["copy"],
  signal: AbortSignal,
): Promise<Isolation | undefined> {
  const [{ isolate }, { KIND }] = await Promise.all([import("./isolation.ts"), import("../../engine/kinds/godot.ts")]);
  const processes = new Processes();
  const cutShort = (): Promise<void> => processes.close(0);
  signal.addEventListener("abort", cutShort);
  let isolation: Isolation | undefined;
  try {
    isolation = await isolate(real, { profile: true, copy }, signal);
    const { game, folder, variables } = isolation.manifest;
    const written = { argv: game!.command!, cwd: game!.cwd ?? ".", env: game!.env! };
    const { argv, cwd, env } = mapStrings(written, (text) => withVariables(text, variables));
    const launch = { argv, cwd: resolve(folder, cwd), env: processes.environmentWith(env), processes };
    await KIND.enter({ ...launch, folder: env.HOME, report: () => {}, warn: () => {} });
    return isolation;
  } catch {
    await cutShort();
    await isolation?.remove().catch(() => {});
  } finally {
    signal.removeEventListener("abort", cutShort);
    await cutShort();
  }
}
