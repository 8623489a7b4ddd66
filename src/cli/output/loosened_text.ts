import type { Loosening } from "../../scenario/loosen/loosen.ts";
import { channelOf, labelOf } from "../../steps/kinds.ts";
import { printableLine } from "../../text/printable.ts";
import { style } from "./style.ts";

/** What `--loosen` has done to a file, with the lines that its steps have now. */
export function loosenedText({ scenario: { file }, loosened }: Loosening): string {
  if (loosened.length === 0) return style.dim(printableLine(`${file}: nothing was taken out`));
  return loosened.flatMap(({ step, number, line, isGone, changes, checksNothing }) => {
    const rest = channelOf(step) !== undefined ? "any event will do" : "it only has to succeed";
    return [
      printableLine(
        isGone
          ? `${file}: removed ${labelOf(step)}, which was step ${number} on line ${line}`
          : `${file}:${line}: step ${number}, ${labelOf(step)}`,
      ),
      ...changes.map((change) => `  ${printableLine(change)}`),
      ...checksNothing ? [style.yellow(`  warning: it has nothing left to check, so ${rest}; give it a check`)] : [],
    ];
  }).join("\n");
}
