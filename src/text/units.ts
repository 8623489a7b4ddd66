import { DEFAULT_LIMITS, type Limits } from "../host/limits.ts";
import type { Duration, ManifestData, Size } from "../manifest/manifest.ts";

const MILLISECONDS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
// A timer set for longer than this fires at once.
const LONGEST_TIMER = 2 ** 31 - 1;
const TIME_LIMIT = /(timeout|expiry)$/;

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

/** Every limit, in bytes, milliseconds or as a count. */
export function limitsOf({ limits = {} }: ManifestData): Limits {
  const given = Object.entries(limits)
    .map(([key, value]) => [key, TIME_LIMIT.test(key) ? milliseconds(value) : bytes(value)]);
  return { ...DEFAULT_LIMITS, ...Object.fromEntries(given) };
}
