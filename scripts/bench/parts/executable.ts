import { resolve } from "node:path";
import { interleaved, row } from "../comparison.ts";
import * as measure from "../measurements.ts";
import { Server } from "../servers.ts";

/** The executable that `GABP_HOST_BIN` names, against the floor on the current Deno. */
export async function executable(): Promise<void> {
  const path = resolve(Deno.env.get("GABP_HOST_BIN") ?? "dist/gabp-host");
  await Deno.stat(path).catch(() => {
    throw new Error(`${path} is missing: run deno task compile, or name an executable in GABP_HOST_BIN`);
  });
  const starts = [() => Server.host({ executable: path }), () => Server.floor()];
  const memory = await interleaved(...starts.map((start) => () => measure.idleMemory(start)));
  row("Idle memory of the executable, against the floor", memory, "MB", "≤", 1.6);
  const times = await interleaved(...starts.map((start) => () => measure.startTime(start)));
  row("Its start to the first answer, against the floor", times, "ms", "≤", 2.5);
}
