import { type LoadedManifest, loadManifest } from "../manifest/load.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { watchFile } from "../system/watch_file.ts";
import { count, listOf, messageOf } from "../text/wording.ts";
import type { RunningHost } from "./running_host.ts";

/** Serves the manifest anew each time that it is saved. A broken one is reported, and the old one stays. */
export function reloadOnSave(
  running: RunningHost,
  { manifest: { path }, file, bytes }: LoadedManifest,
  load: (path: string) => Promise<Manifest> = async (path) => (await loadManifest(path)).manifest,
): void {
  const { host } = running;
  const stop = watchFile(path!, bytes, async () => {
    const before = running.manifest;
    try {
      await running.apply(await load(path!));
      if (host.isStopping) return;
    } catch (error) {
      host.manifestError = host.redact(messageOf(error));
      host.report(`${file} has not been reloaded, and the last good one is still served:\n${host.manifestError}`);
      return host.announce({ event: "reload-failed" });
    }
    host.manifestError = undefined;
    host.report(`Reloaded ${file}: ${count(host.catalog.tools.size, "tool")}${laterChanges(before, running.manifest)}`);
    host.announce({ event: "reloaded" });
  });
  running.onStop(stop, "early");
}

/** Names what was changed and cannot take effect yet. */
function laterChanges(before: Manifest, after: Manifest): string {
  const changed = <T extends object>(a: T, b: T, keys: (keyof T & string)[]): string[] =>
    keys.filter((key) => JSON.stringify(a[key]) !== JSON.stringify(b[key]));
  const game = changed(before.game ?? {}, after.game ?? {}, ["command", "cwd", "env", "ready", "tty", "encoding"]);
  const host = changed(before, after, ["server", "adapters", "mcp"]);
  const note = (keys: string[], when: string): string =>
    keys.length === 0 ? "" : `; ${listOf(keys, "and")} will apply when ${when}`;
  return note(game.map((key) => `game.${key}`), "the game next starts") +
    note(host.map((key) => `[${key}]`), "the host next starts");
}
