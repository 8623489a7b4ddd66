import { join } from "node:path";
import { inScratchFolder } from "../../build/script.ts";
import { interleaved, row } from "../comparison.ts";
import { McpLoad } from "../mcp_load.ts";
import { medianTime } from "../measurements.ts";
import { GAME_MANIFEST, hostFromSource, run } from "../servers.ts";

export async function mcp(): Promise<void> {
  await inScratchFolder(async (folder) => {
    Deno.writeTextFileSync(join(folder, "gabp.toml"), GAME_MANIFEST);
    await using host = await McpLoad.launch([...hostFromSource(), "mcp"], folder);
    await using bare = await McpLoad.launch([...run("bare_mcp_server.ts"), ...run("game.ts")], folder);
    const times = await interleaved(...[host, bare].map((load) => () => medianTime(3000, (n) => load.add(n))));
    row("One MCP call on stdio, against a bare server", times.map((time) => time * 1000), "µs", "≤", 1.3);
  });
}
