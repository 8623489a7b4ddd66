import { impliedManifest, type LoadedManifest, loadManifest } from "../manifest/load.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { ManifestError } from "../manifest/problem.ts";
import type { RunSettings } from "../manifest/run_settings.ts";
import { unsetVariables } from "../manifest/warnings.ts";
import { messageOf } from "../text/wording.ts";
import { reloadOnSave } from "./hot_reload.ts";
import { takeTurns } from "./last_game.ts";
import { type ManifestChoice, NoManifestError, optionalManifest } from "./manifest_choice.ts";
import { Reporter } from "./reporter.ts";
import { RunningHost } from "./running_host.ts";
import { offerPage } from "./ui_port.ts";

// An action that lacks a variable fails alone. These tables the host itself cannot do without.
const NEEDED_TO_START = new Set(["game", "roles", "mcp", "audit", "authorize", "events"]);

export interface HostingOptions extends ManifestChoice {
  /** The manifest, if the caller has loaded it already. */
  loaded?: LoadedManifest;
  /** Default: a random one. */
  token?: string;
  /** Keeps the game's output off stderr. */
  quiet?: boolean;
  /** The game launched us, and speaks adapter lines on our stdin and stdout. */
  gameOnStdio?: boolean;
  /** The port that adapters will connect to. With one, no manifest is needed. */
  adapterPort?: number;
  /** Where the live page is served from the start. Default: `ui.port`, if that is set. */
  uiPort?: number;
  /** A private profile, a copy and a seed, for the life of the host. */
  isolation?: RunSettings;
  /** Cuts the making of a copy short. */
  signal?: AbortSignal;
  /** Goes before each line on stderr, where several hosts run at once. */
  label?: string;
  /** Takes the host's reports in place of stderr. */
  onReport?(text: string): void;
}

/** A host that reports to stderr, with no way in yet. Run it under `runThenStop`. */
export interface Hosting {
  running: RunningHost;
  reporter: Reporter;
  /** Starts hot reload, if there is a manifest file. */
  reloadOnSave(): void;
}

export async function createHosting(options: HostingOptions): Promise<Hosting> {
  const { gameCommand, gameOnStdio, token } = options;
  const loaded = options.loaded ?? await optionalManifest(options);
  if (loaded === undefined && gameCommand === undefined && !gameOnStdio && options.adapterPort === undefined) {
    throw new NoManifestError();
  }
  const prepare = async (each: LoadedManifest): Promise<Manifest> => {
    const { manifest } = each;
    const unset = unsetVariables(manifest).filter(({ path }) => NEEDED_TO_START.has(String(path[0])));
    if (unset.length > 0) throw new ManifestError(each.file, await each.locate(unset));
    // A game that launched us is not launched again.
    return gameOnStdio ? { ...manifest, game: { ...manifest.game, command: undefined } } : manifest;
  };

  const manifest = loaded === undefined ? impliedManifest(gameCommand) : await prepare(loaded);
  const isolation = options.isolation &&
    await (await import("./isolation/isolation.ts")).isolate(manifest, options.isolation, options.signal);
  let running: RunningHost;
  try {
    running = await RunningHost.create(isolation?.manifest ?? manifest, token);
  } catch (error) {
    await isolation?.remove();
    throw loaded === undefined ? error : new ManifestError(loaded.file, [{ message: messageOf(error) }]);
  }
  takeTurns(running);
  const load = async (path: string): Promise<Manifest> => {
    const reloaded = await prepare(await loadManifest(path, gameCommand, loaded!.ports));
    return isolation?.moved(reloaded) ?? reloaded;
  };
  const hosting = hostingOf(running, options);
  if (isolation !== undefined) {
    const { host } = running;
    isolation.warnings.forEach((text) => host.report(text));
    running.onStop(() => isolation.remove().catch((error) => host.report(messageOf(error))));
  }
  return { ...hosting, reloadOnSave: () => loaded && reloadOnSave(running, loaded, load) };
}

/** The hosting of a host whose manifest is in no file. */
export function hostingOf(running: RunningHost, { quiet = false, label, onReport }: HostingOptions): Hosting {
  const reporter = new Reporter();
  if (onReport === undefined) reporter.follow(running.host, quiet, label);
  else running.host.reports.add(onReport);
  offerPage(running);
  return { running, reporter, reloadOnSave: () => {} };
}
