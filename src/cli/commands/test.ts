import { ImportedCopies } from "../../app/isolation/imported_copies.ts";
import { ScenarioRuns } from "../../app/scenario_runs.ts";
import { runOnFreshGame, runOnServer, type ScenarioOptions } from "../../app/scenarios.ts";
import { isWrongToken } from "../../client/reconnecting_link.ts";
import type { Target } from "../../client/target.ts";
import { newSeed } from "../../engine/seed.ts";
import { loadScenario } from "../../scenario/load.ts";
import type { RunOutcome, ScenarioOutcome } from "../../scenario/outcome.ts";
import { labelOf } from "../../steps/kinds.ts";
import { onHostSignal } from "../../system/process/stop_signals.ts";
import { printableLine } from "../../text/printable.ts";
import { count } from "../../text/wording.ts";
import { interruptibly, refusedToken } from "../client/session.ts";
import { type Command, INTERRUPTED, type Invocation, UsageError } from "../command.ts";
import { MANIFEST_FLAG } from "../manifest_choice.ts";
import { whileShowing } from "../output/activity.ts";
import { keepEvidence } from "../output/failure_evidence.ts";
import { loosenedText } from "../output/loosened_text.ts";
import { note, printIfRead } from "../output/print.ts";
import { noteStyle, style } from "../output/style.ts";
import { REPORT_FLAGS, reportWriter } from "../output/test_reports.ts";
import { scenarioLine, summary } from "../output/test_text.ts";
import { namedServer, SERVER_FLAGS } from "../server_choice.ts";
import { ownProfileNote, type Planned, planOf, requireNothingShared } from "../test_plan.ts";

/** What the runs of one command have in common. */
interface Session {
  server?: Target;
  jobs: number;
  repeat: number;
  /** Says where each run is that is under way. */
  running: Set<() => string>;
  signal: AbortSignal;
  imported: ImportedCopies;
}

export const command: Command = {
  usage: "[PATH…] [-- GAME…]",
  details: "Runs each *.test.toml and *.test.json under the manifest's folder, or the files and folders named. Each " +
    "gets a fresh game, unless --port, --pipe or --bridge-file names a running GABP server.\n" +
    "Exit code 1 means that a scenario failed or is flaky, and 2 that a file is wrong or that there is no scenario.",
  flags: {
    update: { help: "Write the stored screens anew" },
    loosen: { help: "Wait for the values that come late in a replay, take out those that vary, and say which" },
    repeat: { value: "N", help: "Run each scenario N times. One that both passes and fails is flaky" },
    jobs: { value: "N", help: "Run N at once. Each needs a private profile, and no fixed port or desktop" },
    seed: { value: "N", help: "The engine's seed, in place of the scenario's and the manifest's" },
    ...REPORT_FLAGS,
    manifest: { ...MANIFEST_FLAG, help: "Default: the gabp.toml or gabp.json nearest to each scenario" },
    ...SERVER_FLAGS,
    timeout: { value: "TIME", help: "Give up on the game's start (default 1m), or on an answer, after this long" },
    verbose: { help: "Show the game's output on stderr" },
  },
  words: { least: 0, most: Infinity },
  takesGame: true,
  examples: [
    "gabp-host test",
    "gabp-host test title.test.toml --update",
    "gabp-host test --repeat 20 --jobs 2",
    "gabp-host test tests --port 38917",
  ],

  async run(invocation): Promise<number> {
    const server = namedServer(invocation);
    const [repeat = 1, jobs = 1] = ["repeat", "jobs"].map((flag) => invocation.wholeNumber(flag, 1));
    if (server !== undefined) refuseOnServer(invocation, jobs);
    invocation.atMostOne("repeat", "update");
    invocation.atMostOne("repeat", "loosen");
    const options = {
      update: invocation.has("update"),
      keepsScreens: invocation.has("report"),
      verbose: invocation.has("verbose"),
      timeout: invocation.duration("timeout"),
    };
    const plan = await planOf(invocation, server);
    if (plan === undefined) return 2;
    if (jobs > 1) requireNothingShared(plan);
    const writeReports = await reportWriter(invocation);

    const run: RunOutcome = { startedAt: new Date(), milliseconds: 0, scenarios: [] };
    const began = performance.now();
    const manner = `${repeat > 1 ? `, ${repeat} times each` : ""}${jobs > 1 ? `, ${jobs} at once` : ""}`;
    await printIfRead(style.dim(`running ${count(plan.length, "scenario")}${manner}`));
    const caution = server === undefined ? ownProfileNote(plan) : undefined;
    if (caution !== undefined) note(noteStyle.yellow(printableLine(caution)));

    const stopping = new AbortController();
    const { signal } = stopping;
    const session: Session = { server, jobs, repeat, running: new Set(), signal, imported: new ImportedCopies(signal) };
    // Each host listens for itself, but not while its folder is being copied.
    const stopListening = server === undefined ? onHostSignal(() => stopping.abort()) : undefined;
    const loosened = plan.map((): (() => string) | undefined => undefined);
    const runs = new ScenarioRuns(
      plan.map((planned, at) => () =>
        invocation.has("loosen")
          ? loosen(planned, session, options, (text) => loosened[at] = text)
          : runOnce(planned, session, options)
      ),
      session,
    );
    try {
      // In the order of the files, whichever ends first.
      for (const [at, coming] of runs.outcomes.entries()) {
        const outcome = await whileShowing(() => [...session.running].map((it) => it()).join(" | "), coming);
        const changes = loosened.splice(at, 1, undefined)[0]?.();
        if (changes !== undefined) await printIfRead(changes);
        if (outcome === undefined) return INTERRUPTED;
        run.scenarios.push(outcome);
        await printIfRead(scenarioLine(outcome));
      }
    } finally {
      runs.stop();
      await runs.ended;
      await session.imported.remove();
      stopListening?.();
      // What has been taken out of a file is said however the command ends.
      for (const changes of loosened) if (changes !== undefined) await printIfRead(changes());
    }
    run.milliseconds = performance.now() - began;
    keepEvidence(run, invocation);
    await printIfRead(`\n${await summary(run)}`);
    return writeReports(run) && run.scenarios.every(({ status }) => status === "passed") ? 0 : 1;
  },
};

function refuseOnServer(invocation: Invocation, jobs: number): void {
  const refusal = invocation.gameCommand !== undefined
    ? `A game after "--" is started afresh, and a running server is not`
    : invocation.has("loosen")
    ? "--loosen replays on a fresh game, and a running server is not one"
    : invocation.has("seed")
    ? "--seed starts a fresh game, and a running server is not one"
    : jobs > 1
    ? "--jobs gives each run a fresh game, and on a running server they would share one"
    : undefined;
  if (refusal !== undefined) throw new UsageError(`${refusal}: choose one`);
}

/** `onBegin` gets the function that says what has been taken out of the file so far. */
async function loosen(
  planned: Planned,
  session: Session,
  options: ScenarioOptions,
  onBegin: (text: () => string) => void,
): Promise<ScenarioOutcome | undefined> {
  const { Loosening } = await import("../../scenario/loosen/loosen.ts");
  const loosening = new Loosening(planned.scenario, {
    replay: (scenario, lenience) => runOnce({ ...planned, scenario }, session, { ...options, ...lenience }),
    load: () => loadScenario(planned.scenario.path, planned.setting),
  });
  onBegin(() => loosenedText(loosening));
  return await loosening.run();
}

/** Nothing if it is interrupted. */
async function runOnce(
  { scenario, choice, settings, manifest = { folder: "." } }: Planned,
  { server, jobs, running, signal, imported }: Session,
  given: ScenarioOptions,
): Promise<ScenarioOutcome | undefined> {
  if (signal.aborted) return undefined;
  const { file, steps } = scenario;
  let position: number | undefined;
  const options = { ...given, onStep: (at: number) => position = at };
  const progress = (): string => {
    const label = position === undefined || jobs > 1 ? "" : `, ${labelOf(steps[position])}`;
    const place = position === undefined ? "starting" : `step ${position + 1} of ${steps.length}`;
    return printableLine(`${file}: ${place}${label}`);
  };
  running.add(progress);
  try {
    // A restart keeps the seed, so that one number repeats the whole run.
    const seed = settings.seed ?? (manifest.engine && (manifest.engine.seed ?? newSeed()));
    const isolation = await imported.appliedTo({ ...settings, seed }, manifest);
    const fresh = { ...choice, isolation, signal, label: jobs > 1 ? file : undefined };
    if (server === undefined) return await runOnFreshGame(scenario, fresh, options);
    return await interruptibly((signal) =>
      runOnServer(scenario, server, manifest, options, signal).catch((error) =>
        signal.aborted ? undefined : Promise.reject(isWrongToken(error) ? refusedToken(server) : error)
      )
    );
  } finally {
    running.delete(progress);
  }
}
