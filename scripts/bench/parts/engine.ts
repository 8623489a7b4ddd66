import { createHash } from "node:crypto";
import { join } from "node:path";
import { inScratchFolder, run } from "../../build/script.ts";
import { besideBusyLoops } from "../busy_loops.ts";
import { interleaved, row, rowOfExcess, rowOfShare } from "../comparison.ts";
import { type EngineGame, GAMES } from "../engine/games.ts";
import { GAP, HostedGame } from "../engine/hosted_game.ts";
import { median, milliseconds } from "../measurements.ts";
import { chosenOf, OPTIONS } from "../options.ts";
import { hostFromSource } from "../servers.ts";

export const ENGINE_GAMES: string[] = Object.keys(GAMES);
const [SINGLES, FRAMES, INPUTS, SECONDS] = [200, 2000, 1000, 60];
/** Fewer different values than this, and the inputs have not reached the game. */
const FEWEST_VALUES = 100;

export async function engine(): Promise<void> {
  for (const name of chosenOf(ENGINE_GAMES)) {
    await inScratchFolder(async (scratch) => {
      const [game, folder] = [GAMES[name], join(scratch, "game")];
      Deno.mkdirSync(folder);
      game.install?.(folder);
      await stepping(game, folder);
      await repeating(game, folder);
      if (game.kind === "godot") await minuteOfPlay(folder);
    });
  }
}

async function stepping(game: EngineGame, folder: string): Promise<void> {
  const singleTimes: number[] = [];
  const hostedRate = async (): Promise<number> => {
    await using hosted = await HostedGame.start(game, folder);
    const { frame: first } = await hosted.step({ frames: 0 });
    singleTimes.push(
      await milliseconds(async () => {
        for (let n = 0; n < SINGLES; n++) await hosted.step({ frames: 1 });
      }) / SINGLES,
    );
    return FRAMES * 1000 / await milliseconds(async () => {
      const { frame, watch } = await hosted.step({ frames: FRAMES });
      if (frame === first + SINGLES + FRAMES && game.isPlaying(watch)) return;
      throw new Error(`From frame ${first}, ${game.title} has come to frame ${frame} and ${JSON.stringify(watch)}`);
    });
  };
  const bareRate = async (): Promise<number> => {
    // It lends its display, and stands still meanwhile.
    await using hosted = await HostedGame.start(game, folder);
    const env = { ...await hosted.variables(), BARE: `${GAP} ${SINGLES} ${FRAMES}` };
    const options = { cwd: folder, env, clearEnv: true, stderr: "null", signal: AbortSignal.timeout(600_000) } as const;
    const output = await run(game.bare, `With no probe, ${game.title} has failed`, options);
    return Number(/bare rate ([\d.]+)/.exec(output)![1]);
  };
  const rates = await interleaved(hostedRate, bareRate);
  row(`A step of 2,000 frames of ${game.title}, against the bare engine`, rates, "/s", "≥", 0.8);
  rowOfExcess("A step of one frame, against a frame of the bare engine", [
    median(singleTimes.slice(1)),
    1000 / rates[1],
  ], 2);
}

async function repeating(game: EngineGame, folder: string): Promise<void> {
  const runs: string[] = [];
  await besideBusyLoops(async () => {
    for (let n = 0; n < OPTIONS.count; n++) runs.push(await traceOfRun(game, folder));
  });
  const alike = Math.max(...runs.map((trace) => runs.filter((it) => it === trace).length));
  rowOfShare("Identical runs of 1,000 inputs beside two busy loops, against all", [alike, runs.length], 1);
}

/** The frame and the watched values after each input, and the last picture. */
async function traceOfRun(game: EngineGame, folder: string): Promise<string> {
  await using hosted = await HostedGame.start(game, folder);
  const [trace, values] = [createHash("sha256"), new Set<string>()];
  for (let n = 0; n < INPUTS; n++) {
    const [key, length] = createHash("sha256").update(String(n)).digest();
    const { frame, watch } = await hosted.step({ keys: [game.keys[key % game.keys.length]], frames: 1 + length % 3 });
    values.add(JSON.stringify(watch));
    trace.update(JSON.stringify([frame, watch]));
  }
  if (values.size < FEWEST_VALUES) throw new Error(`The inputs gave only ${values.size} values in ${game.title}`);
  return trace.update((await hosted.call<{ data: string }>("screen/look")).data).digest("hex");
}

async function minuteOfPlay(cwd: string): Promise<void> {
  const { command, watch } = GAMES.godot;
  const game = { command: [...command, "--headless"] };
  const keysOf = (n: number): string[] => [n === 0 ? "Enter" : ["Right", "Down", "Left", "Up"][n % 4]];
  const steps = Array.from({ length: SECONDS }, (_, n) => ({
    call: "engine/step",
    args: { seconds: 1, keys: keysOf(n) },
    expect: { frame: (n + 1) * 60 },
    ...n > 0 && { check: { "watch.x": { type: "number" } } },
  }));
  Deno.removeSync(join(cwd, "gabp.toml"));
  Deno.writeTextFileSync(join(cwd, "gabp.json"), JSON.stringify({ game, engine: { kind: "godot", watch } }));
  Deno.writeTextFileSync(join(cwd, "minute.test.json"), JSON.stringify({ profile: true, steps }));
  const test = (): Promise<string> =>
    run([...hostFromSource(), "test", "minute.test.json"], "The play has failed", { cwd });
  const [time] = await interleaved(() => milliseconds(test));
  row(
    "A minute of play in headless Godot, against the time that its scenario takes",
    [SECONDS, time / 1000],
    "s",
    "≥",
    15,
  );
}
