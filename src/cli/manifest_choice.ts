import { findManifest, missingManifest } from "../manifest/find.ts";
import { type LoadedManifest, loadManifest } from "../manifest/load.ts";
import { type Flag, type Invocation, UsageError } from "./command.ts";

export const MANIFEST_FLAG: Flag = {
  value: "FILE",
  help: "Default: gabp.toml or gabp.json here, or beside the executable",
};

/** The manifest that `--manifest` names or that is found, if there is one. */
export async function optionalManifest(invocation: Invocation): Promise<LoadedManifest | undefined> {
  const path = invocation.text("manifest") ?? findManifest();
  return path === undefined ? undefined : await loadManifest(path, invocation.gameCommand);
}

export async function requiredManifest(invocation: Invocation): Promise<LoadedManifest> {
  const loaded = await optionalManifest(invocation);
  if (loaded === undefined) throw new UsageError(missingManifest());
  return loaded;
}
