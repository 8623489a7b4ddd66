import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { inScratchFolder, typedPath } from "../../build/script.ts";
import { besideBusyLoops } from "../busy_loops.ts";
import { interleaved, row, rowOfShare } from "../comparison.ts";
import { milliseconds } from "../measurements.ts";
import { chosenOf, OPTIONS } from "../options.ts";
import { Developer, RECORDING, type Verdict } from "../trust/developer.ts";
import { copyAltered, copyGame, trialOf, TRUST_GAMES } from "../trust/trial.ts";

const KINDS = {
  replays: { work: "Replays that pass beside two busy loops", mustPass: true, target: 1 },
  bugs: { work: "Planted bugs that fail the test", mustPass: false, target: 0.9 },
  changes: { work: "Harmless changes that pass", mustPass: true, target: 0.8 },
};
type Kind = keyof typeof KINDS;
const HEADLESS = "godot-action";
const SCENARIOS = 8;

interface Outcome {
  kind: Kind;
  game: string;
  name: string;
  isMiss: boolean;
}

export async function trust(): Promise<void> {
  const games = chosenOf(TRUST_GAMES);
  if (games.length === 0) return;
  await inScratchFolder(async (scratch) => {
    const developer = new Developer(join(scratch, "home"));
    const place = OPTIONS.keep === undefined ? scratch : typedPath(OPTIONS.keep);
    const taken = games.map((game) => join(place, game)).find((folder) => existsSync(folder));
    if (taken !== undefined) throw new Error(`${taken} is there already: give --keep a new folder`);
    const outcomes: Outcome[] = [];
    for (const game of games) outcomes.push(...await tryGame(developer, game, join(place, game)));
    report(outcomes);
    if (games.includes(HEADLESS)) await jobs(developer, join(place, HEADLESS, "recorded"), join(scratch, "jobs"));
  });
}

/** Each run has a folder of its own under `place`, which stays if the run was a miss. */
async function tryGame(developer: Developer, game: string, place: string): Promise<Outcome[]> {
  const trial = trialOf(game);
  const recorded = join(place, "recorded");
  copyGame(game, recorded);
  await developer.record(recorded, trial);

  const outcomes: Outcome[] = [];
  const attempt = async (kind: Kind, name: string, copy: (folder: string) => void): Promise<void> => {
    const folder = join(place, `${kind}-${name.replace(/\W+/g, "-")}`);
    copy(folder);
    const verdict = await developer.test(folder);
    const isMiss = verdict.hasPassed !== KINDS[kind].mustPass;
    outcomes.push({ kind, game, name, isMiss });
    console.error(`${isMiss ? "MISS" : "ok  "} ${game}, ${kind}, ${name}: ${summaryOf(verdict)}`);
    if (isMiss) Deno.writeTextFileSync(join(folder, "output.txt"), verdict.output);
    else Deno.removeSync(folder, { recursive: true });
  };
  await besideBusyLoops(async () => {
    for (let n = 1; n <= OPTIONS.count; n++) await attempt("replays", `replay ${n}`, (to) => copyFolder(recorded, to));
  });
  for (const kind of ["bugs", "changes"] as const) {
    for (const [name, replacement] of Object.entries(trial[kind])) {
      await attempt(kind, name, (to) => copyAltered(recorded, to, replacement));
    }
  }
  return outcomes;
}

function copyFolder(from: string, to: string): void {
  cpSync(from, to, { recursive: true, preserveTimestamps: true });
}

/** The failure's own line, which shows whether a bug was caught for the right reason. */
function summaryOf({ hasPassed, output }: Verdict): string {
  const line = hasPassed ? /\bok \(.*/ : /^\s*play\.test\.toml:\d+.*/m;
  return (line.exec(output)?.[0] ?? output.replace(/\s+/g, " ")).trim().slice(0, 300);
}

function report(outcomes: Outcome[]): void {
  const misses = outcomes.filter((it) => it.isMiss);
  // A recording that never passes fails with any bug, and has caught none.
  const canPass = (game: string): boolean =>
    outcomes.some((it) => it.game === game && it.kind !== "bugs" && !it.isMiss);
  misses.push(...outcomes.filter((it) => it.kind === "bugs" && !it.isMiss && !canPass(it.game)));
  for (const [kind, { work, target }] of Object.entries(KINDS)) {
    const [missed, all] = [misses, outcomes].map((list) => list.filter((it) => it.kind === kind));
    rowOfShare(`${work}, against all`, [all.length - missed.length, all.length], target);
    for (const { game, name } of missed) console.log(`| Missed in ${game}: ${name} | | | | |`);
  }
}

async function jobs(developer: Developer, recorded: string, folder: string): Promise<void> {
  copyFolder(recorded, folder);
  for (let n = 2; n <= SCENARIOS; n++) Deno.copyFileSync(join(folder, RECORDING), join(folder, `${n}.test.toml`));
  const time = (count: number) => (): Promise<number> =>
    milliseconds(async () => {
      const { hasPassed, output } = await developer.test(folder, "--jobs", String(count));
      if (!hasPassed) throw new Error(`With --jobs ${count}:\n${output}`);
    });
  const times = await interleaved(time(2), time(1));
  row("Eight scenarios of headless Godot with `--jobs 2`, against one at a time", times, "ms", "≤", 0.65);
}
