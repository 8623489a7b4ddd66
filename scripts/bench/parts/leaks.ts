import { row } from "../comparison.ts";
import * as measure from "../measurements.ts";

export async function leaks(): Promise<void> {
  const { heap, files } = await measure.leaks();
  row("Heap after a million calls and 10,000 reconnections, against before", heap.reverse(), "MB", "≤", 1.1);
  row("Open files, likewise", files.reverse(), "", "≤", 1.1);
}
