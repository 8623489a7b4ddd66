import { findProgram } from "../../src/system/process/find_program.ts";
import type { Folder } from "./folder.ts";

/** Freeciv refuses to run as root, so for root the manifest launches it as nobody, who may write to the folder. */
export function asUser(manifest: string, folder: Folder) {
  if (Deno.uid() !== 0) return manifest;
  Deno.chmodSync(folder.path, 0o777);
  const command = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups", findProgram("freeciv-server", ".")];
  return manifest.replace('"freeciv-server"', JSON.stringify(command).slice(1, -1));
}
