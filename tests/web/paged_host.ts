import { type RunOptions, startHost } from "../support/host_process.ts";
import { fixtureGame } from "../support/paths.ts";

export const WITH_PAGE = ["serve", "--ui-port", "0"];
export const MARKUP = `<img src=x onerror="document.title='run'"><script>document.title='run'</script>`;

/** A host that serves its page, in front of the stand-in for a game with an adapter. */
export function pagedHost(tables: object = {}, options: RunOptions = {}) {
  const game = { command: fixtureGame("adapter_game"), adapter: true };
  return startHost({ manifest: { app: { name: "Castle" }, game, ...tables }, args: WITH_PAGE, ...options });
}
