// Small LÖVE games that a test writes for itself.
import { LOVE, type Tables } from "./engines.ts";
import { Folder } from "./folder.ts";
import { startHost } from "./host_process.ts";
import { testNeeding } from "./needs.ts";
import { waitFor } from "./wait.ts";

const SMALL_WINDOW = "function love.conf(t) t.window.width, t.window.height = 320, 240 end";

export function testLove(name: string, body: (t: Deno.TestContext) => unknown) {
  testNeeding(LOVE.lacks, `love: ${name}`, body);
}

/** A host that serves a game of these files, or of this main.lua, for `await using`. */
export async function playing(
  source: string | Record<string, string | Uint8Array>,
  { game, engine, ...others }: Tables = {},
) {
  const folder = new Folder({
    "conf.lua": SMALL_WINDOW,
    ...typeof source === "string" ? { "main.lua": source } : source,
  });
  if (folder.read("launch") !== undefined) Deno.chmodSync(folder.file("launch"), 0o755);
  const manifest = {
    game: { command: LOVE.command, ...game },
    engine: { kind: "love", seed: 1, ...engine },
    ...others,
  };
  const host = await startHost({ folder, manifest, args: ["serve"], env: { XDG_DATA_HOME: folder.file("data") } });
  const peer = await host.connect();
  return {
    folder,
    host,
    peer,
    get: async (path: string) => (await peer.call("engine/get", { path })).value,
    step: (frames: number, ...keys: string[]) => peer.call("engine/step", { frames, ...keys.length > 0 && { keys } }),
    attention: () => waitFor("attention", async () => (await peer.result("attention/current")).attention),
    async [Symbol.asyncDispose]() {
      await host[Symbol.asyncDispose]();
      folder[Symbol.dispose]();
    },
  };
}
