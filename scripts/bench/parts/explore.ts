import { join } from "node:path";
import { inScratchFolder, ROOT, run, typedPath } from "../../build/script.ts";
import { row, rowOfShare } from "../comparison.ts";
import { EXPLORE_GAMES, plant, tableOf } from "../explore/games.ts";
import { exploreAndMend, type Left } from "../explore/job.ts";
import { median } from "../measurements.ts";
import { chosenOf, OPTIONS } from "../options.ts";
import { Developer } from "../trust/developer.ts";

const SECONDS = 60;
const SEEDS = 5;
const FLAGS = ["--for", `${SECONDS}s`, "--seed", "1"];

export async function explore(): Promise<void> {
  const games = chosenOf(EXPLORE_GAMES);
  if (games.length === 0) return;
  await inScratchFolder(async (scratch) => {
    const developer = new Developer(join(scratch, "home"));
    const place = OPTIONS.keep === undefined ? scratch : typedPath(OPTIONS.keep);
    const [left, needless]: Left[][] = [[], []];
    for (const game of games) {
      const [planted, correct] = await Promise.all([
        exploreAndMend(developer, game, join(place, game), tableOf(game).faults, FLAGS),
        exploreAndMend(developer, game, join(place, `${game}-correct`), [], FLAGS),
      ]);
      for (const { fault, steps, text } of [...planted, ...correct]) {
        console.error(`${game}: ${fault?.name ?? text.split("\n")[0]}, in ${steps} steps of at least ${fault?.depth}`);
      }
      left.push(...planted);
      needless.push(...correct);
    }
    report(games, left, needless);
    await race(games, scratch);
  });
}

function report(games: string[], left: Left[], needless: Left[]): void {
  const planted = games.flatMap((game) => tableOf(game).faults);
  const missed = planted.filter(({ name }) => !left.some((it) => it.fault?.name === name && it.passesWhenMended));
  const found = planted.length - missed.length;
  rowOfShare(
    "Planted faults found, whose scenario fails until it is mended, against all",
    [found, planted.length],
    0.83,
  );
  for (const { name } of missed) console.log(`| Missed: ${name} | | | | |`);
  rowOfShare("Scenarios that are each of another planted fault, against all", [found, left.length], 1);
  const lengths = left.flatMap(({ steps, fault }) => fault ? [[steps, fault.depth]] : []);
  const [worst = [0, 1]] = lengths.sort((a, b) => b[0] / b[1] - a[0] / a[1]);
  row("Steps in a scenario, where they are most, against the fewest inputs", worst, "", "≤", 2);
  row("Faults reported in the same games with no bug, against the games", [needless.length, games.length], "", "≤", 0);
}

/** The explorer and random input search at the same time, each in a process of its own. */
async function race(games: string[], scratch: string): Promise<void> {
  const times: number[][] = [[], []];
  for (const game of games) {
    const cwd = join(scratch, `${game}-race`);
    plant(game, cwd, tableOf(game).faults);
    for (let seed = 1; seed <= Math.min(SEEDS, OPTIONS.rounds); seed++) {
      const both = await Promise.all(["guided", "random"].map(async (manner) => {
        const script = [
          "run",
          "-A",
          "--config",
          join(ROOT, "deno.json"),
          join(ROOT, "scripts/bench/explore/searcher.ts"),
        ];
        const words = [Deno.execPath(), ...script, manner, game, String(seed), String(SECONDS)];
        return JSON.parse(await run(words, `The ${manner} search of ${game} has failed.`, { cwd })) as number[];
      }));
      both.forEach((each, at) => times[at].push(...each));
      console.error(
        `${game}, seed ${seed}: ${both.map((each) => each.map(Math.round).join(", ")).join(" s against ")} s`,
      );
    }
  }
  row("Median time to a deep fault, against random input", times.map(median), "s", "≤", 0.33);
  const [ours, theirs] = times.map((each) => each.filter((time) => time < SECONDS).length);
  row(
    `Deep faults that came within ${SECONDS} s, of ${times[0].length}, against random input`,
    [ours, theirs],
    "",
    "≥",
    1,
  );
}
