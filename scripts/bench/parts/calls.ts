import { interleaved, row } from "../comparison.ts";
import * as measure from "../measurements.ts";
import { Server } from "../servers.ts";

export async function calls(): Promise<void> {
  await using host = await Server.host();
  await using floor = await Server.floor();
  await using jsonrpc = await Server.jsonrpc();
  const [ours, bare, library] = await interleaved(
    () => measure.callRate(host, 60_000),
    () => measure.callRate(floor, 60_000),
    () => measure.callRate(jsonrpc, 15_000),
  );
  row("Small calls, 64 in flight, against the floor", [ours, bare], "/s", "≥", 0.7);
  row("The same, against vscode-jsonrpc", [ours, library], "/s", "≥", 1.5);
  const medians = await interleaved(() => measure.callLatency(host), () => measure.callLatency(floor));
  row("Small calls, one at a time, against the floor", medians, "µs", "≤", 1.4);
}
