// Measures the host against its baselines. docs/performance.md has the method. Words on the command line choose parts.
import { bundleInto } from "../build/bundle.ts";
import { inScratchFolder } from "../build/script.ts";
import * as measure from "./measurements.ts";
import { Server } from "./servers.ts";

const ROUNDS = 9;

/** Takes turns between the measurements, in alternating order, after one round to warm up. Returns the medians. */
async function interleaved(...measurements: (() => Promise<number>)[]): Promise<number[]> {
  const results = measurements.map((): number[] => []);
  for (let round = 0; round <= ROUNDS; round++) {
    const order = [...measurements.keys()];
    for (const at of round % 2 === 0 ? order : order.reverse()) results[at].push(await measurements[at]());
  }
  return results.map((values) => measure.median(values.slice(1)));
}

let missed = 0;

function row(work: string, [ours, theirs]: number[], unit: string, bound: "≥" | "≤", target: number): void {
  const figure = (value: number): string =>
    `${value.toLocaleString("en", { maximumSignificantDigits: 3 })}${unit && ` ${unit}`}`;
  const ratio = ours / theirs;
  const isMet = bound === "≥" ? ratio >= target : ratio <= target;
  if (!isMet) missed++;
  console.log(
    `| ${work} | ${figure(ours)} | ${figure(theirs)} | ${ratio.toFixed(2)} | ${bound} ${target}${
      isMet ? "" : ", missed"
    } |`,
  );
}

const PARTS: Record<string, () => Promise<void>> = {
  async calls(): Promise<void> {
    await using host = await Server.host();
    await using floor = await Server.floor();
    await using jsonrpc = await Server.jsonrpc();
    const [ours, bare, library] = await interleaved(
      () => measure.callRate(host, 60_000),
      () => measure.callRate(floor, 60_000),
      () => measure.callRate(jsonrpc, 15_000),
    );
    row("Small calls, 64 in flight, against the floor", [ours, bare], "/s", "≥", 0.7);
    row("The same, against vscode-jsonrpc", [ours, library], "/s", "≥", 1.5);
    const medians = await interleaved(() => measure.callLatency(host), () => measure.callLatency(floor));
    row("Small calls, one at a time, against the floor", medians, "µs", "≤", 1.4);
  },
  async events(): Promise<void> {
    await using host = await Server.host();
    await using floor = await Server.floor();
    for (
      const [who, subscribers, count] of [["one subscriber", 1, 100_000], ["ten subscribers", 10, 30_000]] as const
    ) {
      const rates = await interleaved(
        ...[host, floor].map((server) => () => measure.eventRate(server, subscribers, count)),
      );
      row(`Events to ${who}, against the floor`, rates, "/s", "≥", 0.7);
    }
  },
  async size(): Promise<void> {
    await using host = await Server.host();
    const times = await interleaved(...[8e6, 8e5].map((size) => () => measure.echoTime(host, size)));
    row("An 8 MB message, against 0.8 MB", times, "ms", "≤", 12);
    const starts = [1000, 100].map((extraTools) => () => Server.host({ extraTools }));
    row(
      "Start with 1,000 tools, against 100",
      await interleaved(...starts.map((start) => () => measure.startTime(start))),
      "ms",
      "≤",
      12,
    );
    await using many = await starts[0]();
    await using few = await starts[1]();
    row(
      "Listing 1,000 tools, against 100",
      await interleaved(...[many, few].map((server) => () => measure.listTime(server))),
      "ms",
      "≤",
      12,
    );
  },
  start: (): Promise<void> =>
    inScratchFolder(async (bundle) => {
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
    }),
  async leaks(): Promise<void> {
    const { heap, files } = await measure.leaks();
    row("Heap after a million calls and 10,000 reconnections, against before", heap.reverse(), "MB", "≤", 1.1);
    row("Open files, likewise", files.reverse(), "", "≤", 1.1);
  },
};

if (Deno.build.os !== "linux" || Deno.args.some((part) => !Object.hasOwn(PARTS, part))) {
  console.error(`Usage, on Linux: deno task bench [${Object.keys(PARTS).join("] [")}]`);
  Deno.exit(2);
}
console.log(`Deno ${Deno.version.deno}, ${navigator.hardwareConcurrency} cores, medians of ${ROUNDS} rounds\n`);
console.log("| Work | Host | Baseline | Ratio | Target |\n| --- | --- | --- | --- | --- |");
for (const part of Deno.args.length > 0 ? Deno.args : Object.keys(PARTS)) await PARTS[part]();
Deno.exit(missed === 0 ? 0 : 1);
