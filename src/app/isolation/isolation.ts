// A private profile and a throwaway copy of the manifest's folder, for one run or one recording.
import { basename, join, relative, resolve, sep } from "node:path";
import { Minimatch } from "minimatch";
import { filledSetting } from "../../manifest/environment.ts";
import { displayName } from "../../manifest/load.ts";
import type { Manifest } from "../../manifest/manifest.ts";
import { type RunSettings, settingsProblems } from "../../manifest/run_settings.ts";
import { HostError } from "../../service/host_error.ts";
import { copyFolder, type CopyOptions, type Wanted } from "../../system/files/copy_folder.ts";
import { infoAt } from "../../system/files/look_up.ts";
import { ownHome } from "../../system/home.ts";
import { ScratchFolder } from "../../system/process/scratch_folder.ts";
import { defined } from "../../text/json.ts";
import { messageOf } from "../../text/wording.ts";
import { movedManifest, profileFolders } from "./moved_manifest.ts";

export interface Isolation {
  /** What to serve. It applies from the game's next launch. */
  manifest: Manifest;
  /** The private home, if there is one. */
  home?: string;
  /** What the user should know that it does not protect. */
  warnings: string[];
  /** Puts a manifest that has been loaded again onto the same home and copy. */
  moved(manifest: Manifest): Manifest;
  /** Removes the home and the copy. Call it once the game has stopped. If the host is killed first, they go anyway. */
  remove(): Promise<void>;
}

/** Makes what the settings ask for. Rejects, leaving nothing behind, where they cannot hold. */
export async function isolate(manifest: Manifest, settings: RunSettings, signal?: AbortSignal): Promise<Isolation> {
  const [refusal] = settingsProblems(settings, manifest);
  if (refusal !== undefined) throw new HostError("unavailable", refusal.message);
  const { profile, copy, seed, realtime, copyFrom = manifest.folder } = settings;
  const scratch = profile || copy ? await ScratchFolder.create() : undefined;
  const remove = async (): Promise<void> =>
    await scratch?.remove().catch((error) => {
      throw new HostError("failed", `Cannot remove ${scratch.path} (${messageOf(error)}): remove it yourself`);
    });
  const warnings: string[] = [];
  const copyTo = async (from: string, to: string, wanted?: CopyOptions["wanted"]): Promise<void> => {
    const options = {
      wanted,
      signal,
      skips: ScratchFolder.isNamed,
      tooLarge: [manifest.folder, ownHome() ?? []].flat(),
    };
    const links = await copyFolder(from, to, options).catch((error) => {
      const fix = "copy less, or give TMPDIR a folder with more room";
      throw new HostError("failed", `Cannot copy ${displayName(from)} (${messageOf(error)}): ${fix}`);
    });
    warnings.push(...links.map((it) => `The link ${displayName(it)} leads to too much to copy, and is unprotected`));
  };
  try {
    const places = {
      home: profile ? join(scratch!.path, "home") : undefined,
      // It keeps its name, from which the host and some engines take the game's.
      copy: copy ? join(scratch!.path, "copy", basename(manifest.folder) || "game") : undefined,
    };
    if (typeof profile === "string") await copyTo(resolve(manifest.folder, profile), places.home!);
    if (places.copy !== undefined) {
      await Deno.mkdir(join(places.copy, ".."));
      await copyTo(copyFrom, places.copy, Array.isArray(copy) ? wantedBy(copy, manifest) : undefined);
    }
    // Many games take it for granted that these exist.
    for (const folder of places.home ? Object.values(profileFolders(places.home, manifest)) : []) {
      await Deno.mkdir(folder, { recursive: true }).catch(() => {});
    }
    const moved = (each: Manifest): Manifest => {
      const engine = each.engine && { ...each.engine, ...defined({ seed, realtime }) };
      const screen = realtime === undefined ? undefined : { ...each.screen!, pause: !realtime };
      const seeded = engine ? { ...each, ...defined({ engine, screen }) } : each;
      return scratch === undefined ? seeded : movedManifest(seeded, places);
    };
    const served = moved(manifest);
    if (profile && hasItsFolder(manifest) && !hasItsFolder(served)) {
      const fix = "if the game is installed there, write the path in full";
      throw new HostError("unavailable", `game.cwd leads into the private home, which has no such folder: ${fix}`);
    }
    return { manifest: served, home: places.home, warnings, moved, remove };
  } catch (error) {
    await remove().catch(() => {});
    throw error;
  }
}

function hasItsFolder(manifest: Manifest): boolean {
  return infoAt(resolve(manifest.folder, filledSetting(manifest.game!.cwd ?? ".", manifest) ?? ".")) !== undefined;
}

/** The files of the game's command are copied too: through a link, a game that saves beside itself finds the real folder. */
function wantedBy(patterns: string[], manifest: Manifest): (name: string) => Wanted {
  const { folder, game } = manifest;
  const filled = (text: string): string => filledSetting(text, manifest) ?? text;
  const options = { dot: true, nonegate: true, nocomment: true, nocase: Deno.build.os !== "linux" };
  const matchers = patterns.map((it) => new Minimatch(it.replace(/^(\.\/)+|(\/\*\*)?\/*$/g, ""), options));
  const nameOf = (path: string): string => relative(folder, path).replaceAll(sep, "/");
  const cwd = resolve(folder, filled(game!.cwd ?? "."));
  const own = game!.command!.map((word) => resolve(cwd, filled(word))).filter((it) => infoAt(it)?.isFile).map(nameOf);
  // The working folder is no link either, or ".." from it would be the user's.
  const inner = [...own, `${nameOf(cwd)}/`];
  return (name) => {
    if (own.includes(name) || matchers.some((it) => it.match(name))) return "all";
    return inner.some((it) => it.startsWith(`${name}/`)) || matchers.some((it) => it.match(name, true))
      ? "some"
      : "none";
  };
}
