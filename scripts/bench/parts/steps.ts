import { join } from "node:path";
import { inScratchFolder, run } from "../../build/script.ts";
import { interleaved, row } from "../comparison.ts";
import { McpLoad } from "../mcp_load.ts";
import { medianTime, milliseconds } from "../measurements.ts";
import { GAME_MANIFEST, hostFromSource } from "../servers.ts";

export async function steps(): Promise<void> {
  await inScratchFolder(async (folder) => {
    Deno.writeTextFileSync(join(folder, "gabp.toml"), GAME_MANIFEST);
    await batch(folder);
    const times = await interleaved(scenarioTime(folder, 10_000), scenarioTime(folder, 1000));
    row("A scenario of 10,000 steps, against 1,000", times, "ms", "≤", 12);
  });
}

async function batch(folder: string): Promise<void> {
  await using mcp = await McpLoad.launch([...hostFromSource(), "mcp"], folder);
  const steps = Array.from({ length: 100 }, (_, a) => ({ call: "bench/add", args: { a, b: 1 } }));
  const atOnce = async (): Promise<void> => {
    const { results } = await mcp.call<{ results: { sum: number }[] }>("host_batch", { steps });
    if (steps.some((_, a) => results[a].sum !== a + 1)) throw new Error(`A batch gave ${JSON.stringify(results)}`);
  };
  const oneByOne = async (): Promise<void> => {
    for (const a of steps.keys()) await mcp.add(a);
  };
  const times = await interleaved(() => medianTime(31, atOnce), () => medianTime(31, oneByOne));
  row("100 small calls as one batch, against one by one, over MCP", times, "ms", "≤", 0.5);
}

/** Writes a scenario. The measurement is the whole of `gabp-host test` on it. */
function scenarioTime(cwd: string, count: number): () => Promise<number> {
  const file = `${count}.test.toml`;
  const step = (a: number): string =>
    `[[steps]]\ncall = "bench/add"\nargs = { a = ${a}, b = 1 }\nexpect = { sum = ${a + 1} }\n`;
  Deno.writeTextFileSync(join(cwd, file), Array.from({ length: count }, (_, a) => step(a)).join("\n"));
  return () => milliseconds(() => run([...hostFromSource(), "test", file], `${file} has failed`, { cwd }));
}
