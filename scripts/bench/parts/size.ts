import { interleaved, row } from "../comparison.ts";
import * as measure from "../measurements.ts";
import { Server } from "../servers.ts";

export async function size(): Promise<void> {
  await using host = await Server.host();
  const times = await interleaved(...[8e6, 8e5].map((size) => () => measure.echoTime(host, size)));
  row("An 8 MB message, against 0.8 MB", times, "ms", "≤", 12);
  const starts = [1000, 100].map((extraTools) => () => Server.host({ extraTools }));
  row(
    "Start with 1,000 tools, against 100",
    await interleaved(...starts.map((start) => () => measure.startTime(start))),
    "ms",
    "≤",
    12,
  );
  await using many = await starts[0]();
  await using few = await starts[1]();
  row(
    "Listing 1,000 tools, against 100",
    await interleaved(...[many, few].map((server) => () => measure.listTime(server))),
    "ms",
    "≤",
    12,
  );
}
