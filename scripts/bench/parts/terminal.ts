import { Processes } from "../../../src/system/process/processes.ts";
import type { GameLaunch } from "../../../src/system/process/program.ts";
import { Pump } from "../../../src/system/pump.ts";
import { interleaved, row } from "../comparison.ts";

const MEGABYTES = 10;
const FLOOD = `head -c ${MEGABYTES}000000 /dev/zero`;

/** How fast output comes through the host's own terminal, against one that `script` provides. */
export async function terminal(): Promise<void> {
  const processes = new Processes();
  const rate = (argv: string[], mode?: GameLaunch["terminal"]) => async (): Promise<number> => {
    const began = performance.now();
    const { child } = await processes.launch({ argv, cwd: "/", stdin: "piped", terminal: mode });
    const pumps = [child.stdout, child.stderr].map((stream) => new Pump(stream, () => {}));
    await child.status;
    await Promise.all(pumps.map((pump) => pump.finish()));
    return MEGABYTES * 1000 / (performance.now() - began);
  };
  const rates = await interleaved(
    rate(["sh", "-c", FLOOD], { kind: "console" }),
    rate(["script", "-qefc", FLOOD, "/dev/null"]),
  );
  row("Output through a terminal, against `script`", rates, "MB/s", "≥", 1);
  await processes.close(0);
}
