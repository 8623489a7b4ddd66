// What blocking attention lets through. A GABP client decides that for itself; every other front end asks here.
import { quote } from "../text/wording.ts";
import type { AttentionItem } from "./service.ts";

/** The tags that GABS lets through. */
const SAFE_TAGS = [
  "read-only",
  "status",
  "diagnostic",
  "health",
  "lifecycle",
  "observation",
  "telemetry",
  "attention-bypass",
];

/** Whether a tool with these tags works while attention blocks. */
export function passesAttention(tags: readonly string[] = []): boolean {
  return tags.some((tag) => SAFE_TAGS.includes(tag));
}

/** The open item, if it holds back a tool with these tags. */
export function blockingAttention(item: AttentionItem | null, tags?: readonly string[]): AttentionItem | undefined {
  return item?.blocking && !passesAttention(tags) ? item : undefined;
}

/** What follows the name of a tool that was held back. */
export function withheldMessage({ severity, summary, stateInvalidated }: AttentionItem): string {
  const stale = stateInvalidated ? " What you knew of the game may no longer hold." : "";
  return `was not run, because the game needs attention (${severity}): ${quote(summary, 1000)}.${stale}`;
}
