import { interleaved, row } from "../comparison.ts";
import * as measure from "../measurements.ts";
import { Server } from "../servers.ts";

export async function events(): Promise<void> {
  await using host = await Server.host();
  await using floor = await Server.floor();
  for (
    const [who, subscribers, count] of [["one subscriber", 1, 100_000], ["ten subscribers", 10, 30_000]] as const
  ) {
    const rates = await interleaved(
      ...[host, floor].map((server) => () => measure.eventRate(server, subscribers, count)),
    );
    row(`Events to ${who}, against the floor`, rates, "/s", "≥", 0.7);
  }
}
