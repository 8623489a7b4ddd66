import { bundleInto } from "../../build/bundle.ts";
import { inScratchFolder } from "../../build/script.ts";
import { interleaved, row } from "../comparison.ts";
import * as measure from "../measurements.ts";
import { Server } from "../servers.ts";

export async function start(): Promise<void> {
  await inScratchFolder(async (bundle) => {
    await bundleInto(bundle);
    const starts = [() => Server.floor(), () => Server.host({ bundle }), () => Server.host()];
    const compare = async (
      work: string,
      take: typeof measure.startTime,
      unit: string,
      target: number,
    ): Promise<void> => {
      const [floor, bundled, source] = await interleaved(...starts.map((start) => () => take(start)));
      row(`${work}, as bundled for npm, against the floor`, [bundled, floor], unit, "≤", target);
      row("The same, from source", [source, floor], unit, "≤", target);
    };
    await compare("Start to first answer", measure.startTime, "ms", 2.5);
    await compare("Idle memory", measure.idleMemory, "MB", 1.5);
  });
}
