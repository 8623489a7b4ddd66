import type { Loosening } from "../../scenario/loosen/loosen.ts";
import { channelOf, labelOf } from "../../steps/kinds.ts";
import { printableLine } from "../../text/printable.ts";
import { style } from "./style.ts";

/** What `--loosen` has done to a file, with the lines that its steps have now. */
export function loosenedText({ scenario: { file, steps, lines }, loosened }: Loosening): string {
  if (loosened.size === 0) return style.dim(printableLine(`${file}: nothing was taken out`));
  return [...loosened].sort(([a], [b]) => a - b).flatMap(([at, { changes, checksNothing }]) => {
    const step = steps[at];
    const rest = channelOf(step) !== undefined ? "any event will do" : "it only has to succeed";
    return [
      printableLine(`${file}:${lines[at]}: step ${at + 1}, ${labelOf(step)}`),
      ...changes.map((change) => `  ${printableLine(change)}`),
      ...checksNothing ? [style.yellow(`  warning: it has nothing left to check, so ${rest}; give it a check`)] : [],
    ];
  }).join("\n");
}
