import { type RunOptions, startHost } from "./host_process.ts";
import { fixtureGame } from "./paths.ts";

/** A host that has launched the stand-in adapter game, with more manifest tables if given. */
export function startAdapterHost({ game, ...tables }: Record<string, object> = {}, options: RunOptions = {}) {
  const manifest = { game: { command: fixtureGame("adapter_game"), adapter: true, ...game }, ...tables };
  return startHost({ manifest, args: ["--quiet"], ...options });
}
