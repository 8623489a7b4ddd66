// Searches the game in the working folder, and prints after how many seconds each of its deep faults came.
// Usage: searcher.ts guided|random GAME SEED SECONDS
import { ImportedCopies } from "../../../src/app/isolation/imported_copies.ts";
import { onPlayground } from "../../../src/app/playground.ts";
import { parseInvocation } from "../../../src/cli/command.ts";
import { command } from "../../../src/cli/commands/explore.ts";
import { explorePlanOf } from "../../../src/cli/explore_plan.ts";
import { Chance } from "../../../src/explore/chance.ts";
import { Exploration } from "../../../src/explore/exploration.ts";
import type { Fault } from "../../../src/explore/fault.ts";
import { GameRun } from "../../../src/explore/game_run.ts";
import type { Move } from "../../../src/explore/move.ts";
import { Options } from "../../../src/explore/options.ts";
import { DEEP, tableOf } from "./games.ts";

const [manner, game, seed, seconds] = Deno.args;
const { args = [], faults } = tableOf(game);
const deep = faults.filter(({ depth }) => depth >= DEEP);
const times: Record<string, number> = {};

/** Says whether all have come. */
function note({ summary, details }: Fault, afterMs: number): boolean {
  for (const { name, sign } of deep) {
    if (new RegExp(sign).test([summary, ...details].join("\n"))) times[name] ??= afterMs / 1000;
  }
  return Object.keys(times).length === deep.length;
}

async function guided(run: GameRun): Promise<void> {
  const exploration = new Exploration({ seed: Number(seed), searchMs: 1000 * Number(seconds) });
  exploration.changes.add(({ fault }) => note(fault, exploration.searchedMs) && exploration.stopSearching());
  await exploration.search(run);
}

/** Each key's tap and holds, each pause and each call of a tool are alike likely, and a click at any point as all those. */
async function random(run: GameRun): Promise<void> {
  const [chance, { playground, call }] = [new Chance(Number(seed)), run];
  await run.begin(chance.below(10_000));
  const began = performance.now();
  const options = await Options.of(playground, await call.withInner(playground.offer), chance);
  const moves = options.at({ lines: [], values: {}, cost: 0 }).map(({ move }) => move);
  const { width, height } = await playground.service.tools.call("screen/look", {}, call.inner()) as Record<
    string,
    number
  >;
  const click = (): Move => ({ kind: "click", x: chance.below(width), y: chance.below(height) });
  while (performance.now() - began < 1000 * Number(seconds)) {
    if (run.isOver) await run.begin(chance.below(10_000));
    await run.play(chance.below(2) === 0 ? click() : chance.pick(moves));
    await run.check();
    if (run.takeFaults().some((fault) => note(fault, performance.now() - began))) return;
  }
}

const plan = await explorePlanOf(parseInvocation(command, args), 1);
const imported = new ImportedCopies(new AbortController().signal);
await onPlayground(
  { ...plan, imported, onReport: () => {} },
  (playground, call) => (manner === "guided" ? guided : random)(new GameRun(playground, call)),
);
await imported.remove();
console.log(JSON.stringify(deep.map(({ name }) => Math.min(times[name] ?? Infinity, Number(seconds)))));
Deno.exit();
