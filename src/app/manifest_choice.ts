import { findManifest, missingManifest } from "../manifest/find.ts";
import type { LoadedManifest } from "../manifest/load.ts";

/** Which manifest to serve. */
export interface ManifestChoice {
  /** Default: the one that `findManifest` finds. */
  manifest?: string;
  /** Replaces `game.command`. */
  gameCommand?: string[];
}

/** No manifest was named or found, and nothing else says what to serve. */
export class NoManifestError extends Error {
  constructor() {
    super(missingManifest());
  }
}

/** The manifest that is named or found, if there is one. */
export async function optionalManifest({ manifest, gameCommand }: ManifestChoice): Promise<LoadedManifest | undefined> {
  const path = manifest ?? findManifest();
  // Every command loads this file, and those that only talk to a running host need no parser.
  return path === undefined ? undefined : await (await import("../manifest/load.ts")).loadManifest(path, gameCommand);
}

export async function requiredManifest(choice: ManifestChoice): Promise<LoadedManifest> {
  const loaded = await optionalManifest(choice);
  if (loaded === undefined) throw new NoManifestError();
  return loaded;
}
