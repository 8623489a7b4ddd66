import { basename, dirname, join } from "node:path";
import { infoAt, namesIn } from "../system/files/look_up.ts";
import { IS_STANDALONE } from "../system/runtime.ts";

const NAMES = ["gabp.toml", "gabp.json"];

/** The working folder, then that of the executable. */
function manifestFolders(): string[] {
  return [...new Set([Deno.cwd(), ...IS_STANDALONE ? [dirname(Deno.execPath())] : []])];
}

/** The path of the manifest in the first folder that has one. */
export function findManifest(folders: string[] = manifestFolders()): string | undefined {
  return candidates(folders).find((path) => infoAt(path)?.isFile);
}

/** Why no manifest was found, and what to do. */
export function missingManifest(folders: string[] = manifestFolders()): string {
  const nearMiss = candidates(folders).map(nearMissFor).find((advice) => advice !== undefined);
  const fix = nearMiss ?? `write one with "gabp-host init", or name one with --manifest FILE`;
  return `There is no gabp.toml or gabp.json in ${folders.join(" or ")}: ${fix}`;
}

/** Advice about a file that was meant to be `path`, such as one to which Notepad added ".txt". */
export function nearMissFor(path: string): string | undefined {
  const wanted = basename(path);
  const simplify = (name: string): string =>
    name.toLowerCase().replace(/\.txt$| \(\d+\)/g, "").replace(/(\.\w+)\1$/, "$1");
  const found = namesIn(dirname(path)).find((name) =>
    name !== wanted && simplify(name).trim() === wanted.toLowerCase()
  );
  if (found === undefined) return undefined;
  const why = found.toLowerCase().endsWith(".txt") ? ` (an editor added ".txt", which Windows hides)` : "";
  return `found "${found}"${why}; rename it to "${wanted}"`;
}

function candidates(folders: string[]): string[] {
  return folders.flatMap((folder) => NAMES.map((name) => join(folder, name)));
}
