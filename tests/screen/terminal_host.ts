import { join } from "node:path";
import { type RunOptions, startHost } from "../support/host_process.ts";
import { ROOT } from "../support/paths.ts";
import { waitFor } from "../support/wait.ts";

export const TERMINAL_GAME = [
  Deno.execPath(),
  ...["run", "-A", "--no-config", join(ROOT, "tests/fixtures/games/terminal_game.ts")],
];

/** A host with the terminal fixture as its game, which has drawn `first`. */
// deno-lint-ignore no-explicit-any
export async function terminalHost(tables: any = {}, first = "hello", options: RunOptions = {}) {
  const manifest = {
    ...tables,
    game: { command: TERMINAL_GAME, ...tables.game },
    screen: { kind: "terminal", ...tables.screen },
  };
  const host = await startHost({ manifest, files: { "draw.txt": first }, args: ["serve"], ...options });
  const peer = await host.connect();
  const reads = (): string[] =>
    (host.folder.read("input.txt") ?? "").split("\n").slice(0, -1).map((it) => JSON.parse(it));
  const write = (text: string) => host.folder.write("draw.txt", text, { append: true });
  let marks = 0;
  return {
    host,
    peer,
    manifest,
    reads,
    write,
    ticks: () => host.folder.read("ticks.txt")?.length ?? 0,
    /** Waits until the game has read text that ends so, and returns all of it. */
    received: (ending: string) =>
      waitFor(() => JSON.stringify(reads()), () => reads().join("").endsWith(ending) && reads().join("")),
    /** Has the game draw, and waits until the host has taken that in. The last row holds a mark for that. */
    async draw(text: string) {
      write(`${text}\x1b7\x1b[99;1H\x1b[m\x1b(Bmark ${++marks}\x1b8`);
      await peer.call("screen/wait", { pattern: `mark ${marks}`, timeout: 40 });
    },
    [Symbol.asyncDispose]: () => host[Symbol.asyncDispose](),
  };
}
