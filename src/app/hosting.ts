import { missingManifest } from "../manifest/find.ts";
import { impliedManifest, type LoadedManifest, loadManifest } from "../manifest/load.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { ManifestError } from "../manifest/problem.ts";
import { unsetVariables } from "../manifest/warnings.ts";
import { messageOf } from "../text/wording.ts";
import { type Invocation, UsageError } from "../cli/command.ts";
import { reloadOnSave } from "./hot_reload.ts";
import { optionalManifest } from "../cli/manifest_choice.ts";
import { Reporter } from "./reporter.ts";
import { RunningHost } from "./running_host.ts";

// An action that lacks a variable fails alone. These tables the host itself cannot do without.
const NEEDED_TO_START = new Set(["game", "roles", "mcp", "audit", "authorize", "events"]);

/** A host for a command line, with no way in yet. */
export interface Hosting {
  running: RunningHost;
  reporter: Reporter;
  /** Starts hot reload, if there is a manifest file. */
  watch(): void;
}

/** Builds the host that `--manifest`, `-- GAME…` and `--game-stdio` ask for. Run it under `runThenStop`. */
export async function hostingFor(
  invocation: Invocation,
  { token, quiet }: { token?: string; quiet: boolean },
): Promise<Hosting> {
  const { gameCommand } = invocation;
  const isChild = invocation.has("game-stdio");
  const loaded = await optionalManifest(invocation);
  if (loaded === undefined && gameCommand === undefined && !isChild && !invocation.has("adapter-port")) {
    throw new UsageError(missingManifest());
  }
  const prepare = async (each: LoadedManifest): Promise<Manifest> => {
    const { manifest } = each;
    const unset = unsetVariables(manifest).filter(({ path }) => NEEDED_TO_START.has(String(path[0])));
    if (unset.length > 0) throw new ManifestError(each.file, await each.locate(unset));
    // A game that launched us is not launched again.
    return isChild ? { ...manifest, game: { ...manifest.game, command: undefined } } : manifest;
  };

  const manifest = loaded === undefined ? impliedManifest(gameCommand) : await prepare(loaded);
  let running: RunningHost;
  try {
    running = await RunningHost.create(manifest, token);
  } catch (error) {
    throw loaded === undefined ? error : new ManifestError(loaded.file, [{ message: messageOf(error) }]);
  }
  const reporter = new Reporter();
  reporter.follow(running.host, quiet);
  const watch = (): void =>
    loaded && reloadOnSave(running, loaded, async (path) => prepare(await loadManifest(path, gameCommand)));
  return { running, reporter, watch };
}
