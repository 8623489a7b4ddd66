// What a recording expects of an engine's `watch`.
import { isObject, type JsonObject } from "../text/json.ts";
import type { Launch, Moment, Play } from "./play.ts";

const NAMED_AS_TIME = /time|clock|tick|frame|elapsed|msec|uptime|second/i;
const NAMED_AS_RATE = /fps|delta/i;
const DECIMALS = 1000;
const LONGEST_VALUE = 400;

interface Reading {
  frame: number;
  watch: JsonObject;
}

/** The values that a moment's result gave, if a replay's will give the same. */
export function readingOf(
  { request: { end }, isOfScreen, actedFrame }: Moment,
  { isRunning }: Play,
): Reading | undefined {
  const { frame, watch } = isOfScreen && isObject(end?.result) ? end.result : {} as JsonObject;
  return isObject(watch) && (!isRunning || frame === actedFrame) ? { frame: frame as number, watch } : undefined;
}

/** Writes each value where it has changed, but for those that only tell the time. */
export class WatchValues {
  readonly #clocks: Set<string>;
  #written: Record<string, string> = {};

  constructor(play: Play, { moments }: Launch) {
    const readings = moments.flatMap((moment) => readingOf(moment, { ...play, isRunning: false }) ?? []);
    const names = Object.keys(play.watch);
    this.#clocks = new Set(names.filter((name) => isClock(name, `${name} ${play.watch[name]}`, readings)));
  }

  /** Whether any has changed since the last. With `isWhole`, those that have not are written too. */
  next({ watch }: Reading, isWhole: boolean): { expect: JsonObject; check: JsonObject; hasChanged: boolean } {
    const [expect, check]: JsonObject[] = [{}, {}];
    const place = (path: string[], value: unknown): unknown => {
      if (isObject(value)) {
        const parts = Object.entries(value).map(([key, part]) => [key, place([...path, key], part)]);
        return parts.some(([, part]) => part !== undefined) ? Object.fromEntries(parts) : undefined;
      }
      // The last digits of a fraction may differ on another processor.
      if (
        typeof value !== "number" || Math.round(value * DECIMALS) / DECIMALS === value ||
        path.some((it) => it.includes("."))
      ) return value;
      const middle = Math.round(value * DECIMALS);
      check[path.join(".")] = { minimum: (middle - 2) / DECIMALS, maximum: (middle + 2) / DECIMALS };
    };
    let hasChanged = false;
    for (const [name, value] of Object.entries(watch)) {
      const json = JSON.stringify(value);
      const isNew = this.#written[name] !== json;
      if (this.#clocks.has(name) || json.length > LONGEST_VALUE || json.includes("[hidden]") || !(isNew || isWhole)) {
        continue;
      }
      hasChanged ||= isNew;
      this.#written[name] = json;
      const expected = place(["watch", name], value);
      if (expected !== undefined) expect[name] = expected;
    }
    return { expect: Object.keys(expect).length > 0 ? { watch: expect } : {}, check, hasChanged };
  }
}

/** A clock goes on in every frame from the start, and either says what it is or counts in frames or seconds. */
function isClock(name: string, words: string, readings: readonly Reading[]): boolean {
  if (NAMED_AS_RATE.test(words)) return true;
  const rates = readings.slice(1).flatMap(({ frame, watch }, at) =>
    frame === readings[at].frame
      ? []
      : (Number(watch[name]) - Number(readings[at].watch[name])) / (frame - readings[at].frame)
  );
  if (NAMED_AS_TIME.test(words)) return rates.every((rate) => rate > 0 || Number.isNaN(rate));
  return rates.length > 1 &&
    [1, 1 / 60, 1000 / 60].some((unit) => rates.every((rate) => Math.abs(rate / unit - 1) < 0.01));
}
