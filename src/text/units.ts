/** `"500ms"`, `"30s"`, `"5m"`, `"1h"`, or seconds. */
export type Duration = string | number;
/** `"64KiB"`, `"16MiB"`, or bytes. */
export type Size = string | number;

const MILLISECONDS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
/** A timer set for longer than this fires at once. */
export const LONGEST_TIMER = 2 ** 31 - 1;

export function milliseconds(duration: Duration): number;
export function milliseconds(duration: Duration | undefined): number | undefined;
export function milliseconds(duration: Duration | undefined): number | undefined {
  if (duration === undefined) return undefined;
  const unit = typeof duration === "number" ? "s" : duration.replace(/^[\d. ]+/, "");
  return Math.min(parseFloat(String(duration)) * MILLISECONDS[unit], LONGEST_TIMER);
}

export function bytes(size: Size): number {
  return typeof size === "number" ? size : parseInt(size) * (size.endsWith("MiB") ? 1024 * 1024 : 1024);
}
