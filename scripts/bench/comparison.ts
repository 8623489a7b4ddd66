import { median } from "./measurements.ts";
import { OPTIONS } from "./options.ts";

export const ROUNDS: number = OPTIONS.rounds;

/** Takes turns between the measurements, in alternating order, after one round to warm up. Returns the medians. */
export async function interleaved(...measurements: (() => Promise<number>)[]): Promise<number[]> {
  const results = measurements.map((): number[] => []);
  for (let round = 0; round <= ROUNDS; round++) {
    const order = [...measurements.keys()];
    for (const at of round % 2 === 0 ? order : order.reverse()) results[at].push(await measurements[at]());
  }
  return results.map((values) => median(values.slice(1)));
}

let missed = 0;

/** Prints a row of the table: our figure, the baseline's, and whether their ratio meets the target. */
export function row(work: string, [ours, theirs]: number[], unit: string, bound: "≥" | "≤", target: number): void {
  const ratio = ours / theirs;
  const isMet = bound === "≥" ? ratio >= target : ratio <= target;
  print([work, figure(ours, unit), figure(theirs, unit), ratio.toFixed(2)], `${bound} ${target}`, isMet);
}

/** The same where the target is how much more ours may take: in milliseconds, unless another unit is named. */
export function rowOfExcess(work: string, [ours, theirs]: number[], most: number, unit = "ms"): void {
  const excess = `${ours < theirs ? "" : "+"}${(ours - theirs).toFixed(2)} ${unit}`;
  print([work, figure(ours, unit), figure(theirs, unit), excess], `≤ +${most} ${unit}`, ours - theirs <= most);
}

/** The same for how many of some trials went well. `least` is the share that must. */
export function rowOfShare(work: string, [good, all]: number[], least: number): void {
  print(
    [work, String(good), String(all), (good / all).toFixed(2)],
    least < 1 ? `≥ ${least}` : "all",
    good / all >= least,
  );
}

function figure(value: number, unit: string): string {
  return `${value.toLocaleString("en", { maximumSignificantDigits: 3 })}${unit && ` ${unit}`}`;
}

function print(cells: string[], target: string, isMet: boolean): void {
  if (!isMet) missed++;
  console.log(`| ${cells.join(" | ")} | ${target}${isMet ? "" : ", missed"} |`);
}

export function isEveryTargetMet(): boolean {
  return missed === 0;
}
