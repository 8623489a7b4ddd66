// `--repeat` and `--jobs`: many runs, some at once, that end as one outcome for each scenario.
import type { ScenarioOutcome } from "../scenario/outcome.ts";
import { replaceFile } from "../system/files/new_file.ts";

/** Nothing if it was interrupted. */
type Run = () => Promise<ScenarioOutcome | undefined>;

/** Runs each scenario `repeat` times, `jobs` runs at once and in order. After an interruption or an error, none begins. */
export class ScenarioRuns {
  /** One for each scenario. */
  readonly outcomes: Promise<ScenarioOutcome | undefined>[];
  /** Resolves when no run is under way. */
  readonly ended: Promise<unknown>;
  #isStopped = false;

  constructor(scenarios: Run[], { repeat, jobs }: { repeat: number; jobs: number }) {
    const tallies = scenarios.map((run) => new Tally(run, repeat));
    this.outcomes = tallies.map(({ whole }) => whole.promise);
    // Whoever reads them does so in order, and may come to an error late.
    this.outcomes.forEach((outcome) => outcome.catch(() => {}));
    let next = 0;
    const work = async (): Promise<void> => {
      while (!this.#isStopped && next < tallies.length * repeat) {
        if (!await tallies[Math.floor(next++ / repeat)].runOnce()) this.stop();
      }
    };
    this.ended = Promise.all(Array.from({ length: Math.min(jobs, tallies.length * repeat) }, work))
      .then(() => tallies.forEach(({ whole }) => whole.resolve(undefined)));
  }

  /** Lets the runs that are under way end, and begins no more. */
  stop(): void {
    this.#isStopped = true;
  }
}

/** The runs of one scenario. It keeps one outcome, since each holds pictures. */
class Tally {
  readonly whole = Promise.withResolvers<ScenarioOutcome | undefined>();
  readonly #run: Run;
  readonly #repeat: number;
  readonly #runs = { passed: 0, failed: 0 };
  #shown?: ScenarioOutcome;
  #milliseconds = 0;

  constructor(run: Run, repeat: number) {
    this.#run = run;
    this.#repeat = repeat;
  }

  /** Says whether the run came to an outcome. */
  async runOnce(): Promise<boolean> {
    const outcome = await this.#run().catch((error) => this.whole.reject(error));
    if (!outcome) return false;
    if (this.#runs.failed === 0) this.#shown = outcome;
    this.#runs[outcome.status === "passed" ? "passed" : "failed"]++;
    this.#milliseconds += outcome.milliseconds;
    if (this.#repeat === 1) this.whole.resolve(outcome);
    else if (this.#runs.passed + this.#runs.failed === this.#repeat) {
      restoreScreens(this.#shown!);
      const whole = { ...this.#shown!, runs: this.#runs, milliseconds: this.#milliseconds };
      this.whole.resolve(whole);
    }
    return true;
  }
}

/** A later run has replaced or removed the files that the failure names. */
function restoreScreens({ steps }: ScenarioOutcome): void {
  for (const screen of steps.filter(({ status }) => status === "failed").flatMap(({ screens }) => screens)) {
    try {
      if (screen.path !== undefined && screen.role !== "expected") replaceFile(screen.path, screen.bytes);
    } catch {
      delete screen.path;
    }
  }
}
