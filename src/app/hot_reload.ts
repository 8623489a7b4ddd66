import { resolve } from "node:path";
import type { LoadedManifest } from "../manifest/load.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { readSettingsFile } from "../system/files/read_file.ts";
import { watchFile } from "../system/files/watch_file.ts";
import { count, listOf, messageOf } from "../text/wording.ts";
import type { RunningHost } from "./running_host.ts";

const LAUNCH_KEYS = ["command", "cwd", "env", "ready", "adapter", "forks", "tty", "encoding"] as const;

/** Serves the manifest anew each time that it or its `[env] file` is saved. A broken one is reported, and the old one stays. */
export function reloadOnSave(
  running: RunningHost,
  { manifest: { path }, file, bytes }: LoadedManifest,
  load: (path: string) => Promise<Manifest>,
): void {
  const { host } = running;
  const reload = async (): Promise<void> => {
    const before = running.manifest;
    try {
      await running.apply(await load(path!));
      if (host.isStopping) return;
    } catch (error) {
      host.manifestError = host.redact(messageOf(error));
      host.report(`${file} has not been reloaded, and the last good one is still served:\n${host.manifestError}`);
      return host.announce({ event: "reload-failed" });
    }
    watchVariables(running.manifest);
    host.manifestError = undefined;
    host.report(`Reloaded ${file}: ${count(host.catalog.tools.size, "tool")}${laterChanges(before, running.manifest)}`);
    host.announce({ event: "reloaded" });
  };
  // The two files are often saved together, and their reloads take turns.
  let reloading = Promise.resolve();
  const onSave = (): Promise<void> => reloading = reloading.then(reload);
  running.onStop(watchFile(path!, bytes, onSave), "early");

  let variables: { path?: string; stop?(): void } = {};
  const watchVariables = ({ env, folder }: Manifest): void => {
    const path = env?.file && resolve(folder, env.file);
    if (path === variables.path) return;
    variables.stop?.();
    variables = { path, stop: path === undefined ? undefined : watchFile(path, contentOf(path), onSave) };
  };
  watchVariables(running.manifest);
  running.onStop(() => variables.stop?.(), "early");
}

function contentOf(path: string): Uint8Array {
  try {
    return readSettingsFile(path);
  } catch {
    return new Uint8Array();
  }
}

/** Names what was changed and cannot take effect yet. */
function laterChanges(before: Manifest, after: Manifest): string {
  const changed = <T extends object>(a: T, b: T, keys: readonly (keyof T & string)[]): string[] =>
    keys.filter((key) => JSON.stringify(a[key]) !== JSON.stringify(b[key]));
  const game = changed(before.game ?? {}, after.game ?? {}, LAUNCH_KEYS);
  const host = changed(before, after, ["server", "adapters", "mcp", "ui"]);
  const note = (keys: string[], when: string): string =>
    keys.length === 0 ? "" : `; ${listOf(keys, "and")} will apply when ${when}`;
  return note(game.map((key) => `game.${key}`), "the game next starts") +
    note(host.map((key) => `[${key}]`), "the host next starts");
}
