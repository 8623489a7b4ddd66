import { join } from "node:path";
import { inScratchFolder } from "../../build/script.ts";
import { interleaved, row } from "../comparison.ts";
import { Load } from "../load.ts";
import { McpLoad } from "../mcp_load.ts";
import { milliseconds } from "../measurements.ts";
import { GAME_MANIFEST, hostFromSource, Server } from "../servers.ts";

export async function recording(): Promise<void> {
  await inScratchFolder(async (folder) => {
    Deno.writeTextFileSync(join(folder, "gabp.toml"), GAME_MANIFEST);
    await using mcp = await McpLoad.launch([...hostFromSource(), "mcp"], folder);
    const overMcp = async (count: number): Promise<void> => {
      for (let n = 0; n < count; n++) await mcp.add(n);
    };
    await compare("MCP calls, one at a time", 3000, overMcp, (action) => mcp.call("host_record", { action }));
  });
  await using host = await Server.host();
  using load = await Load.connect(host);
  const record: RecordTool = (action) => load.call("host/record", JSON.stringify({ action }));
  await compare("Small calls, one at a time", 3000, (count) => load.addMany(count, 1), record);
  await compare("Small calls, 64 in flight", 30_000, (count) => load.addMany(count, 64), record);
}

type RecordTool = (action: string) => Promise<{ steps: number }>;

/** The time of a recorded round includes its start and its stop, and every call must be in the recording. */
async function compare(
  work: string,
  count: number,
  calls: (count: number) => Promise<void>,
  record: RecordTool,
): Promise<void> {
  const recorded = async (): Promise<void> => {
    await record("start");
    await calls(count);
    const { steps } = await record("stop");
    if (steps !== count) throw new Error(`${steps} of ${count} calls were recorded`);
  };
  const rate = (round: () => Promise<void>) => async (): Promise<number> => count / await milliseconds(round) * 1000;
  const rates = await interleaved(rate(recorded), rate(() => calls(count)));
  row(`${work}, recorded, against not recorded`, rates, "/s", "≥", 0.9);
}
