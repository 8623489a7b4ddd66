import { resolve } from "node:path";
import type { Host } from "../host/host.ts";
import { entriesOf } from "../manifest/entries.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { fileStamp } from "../system/files/watch_file.ts";

const POLL_MS = 500;

/** Reports a change of each resource that is one fixed file, while a client listens. Returns the function that ends it. */
export function watchResourceFiles(host: Host, manifest: () => Manifest): () => void {
  let stamps = new Map<string, string>();
  let isLooking = false;
  async function look(): Promise<void> {
    const { resources, folder } = manifest();
    const known = stamps;
    stamps = new Map();
    for (const [uri, { file }] of host.changes.size === 0 ? [] : entriesOf(resources)) {
      if (file === undefined || file.includes("{{")) continue;
      const stamp = await Deno.stat(resolve(folder, file)).then(fileStamp, () => "missing");
      stamps.set(uri, stamp);
      if ((known.get(uri) ?? stamp) !== stamp) host.changes.emit({ kind: "resource", uri });
    }
  }
  const timer = setInterval(() => {
    if (isLooking) return;
    isLooking = true;
    look().finally(() => isLooking = false);
  }, POLL_MS);
  return () => clearInterval(timer);
}
