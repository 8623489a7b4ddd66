// What a run of scenarios leaves behind, for the terminal and for reports. All text in it may be a game's.
import type { Size } from "../picture/picture.ts";
import type { LogLine } from "../service/service.ts";
import type { Failure } from "../steps/failure.ts";
import type { Step, StepOutcome } from "../steps/step.ts";

/** A scenario file that has been checked. */
export interface Scenario {
  /** Absolute. */
  path: string;
  /** The file's name for messages. */
  file: string;
  /** Its `name`, or else its file's. */
  name: string;
  /** With those of each included file in the place of its `include`. */
  steps: Step[];
  /** The line on which each step begins, in the file that holds it. */
  lines: number[];
  /** Its `only_faults`. */
  seeksOnlyFaults?: boolean;
}

/** A picture, or a screen's text. */
export interface Snapshot {
  /** `image/png` and the like, or `text/plain` in UTF-8. */
  mimeType: string;
  bytes: Uint8Array;
  /** Where it lies on disk, if it does. */
  path?: string;
  size?: Size;
}

/** One side of a comparison. */
export interface StepScreen extends Snapshot {
  role: "expected" | "actual" | "difference";
}

export interface ScenarioStepOutcome extends StepOutcome {
  step: Step;
  line: number;
  /** The last lines that the game wrote while the step ran. */
  logs: LogLine[];
  /** Those of a `looks_like`. */
  screens: StepScreen[];
  /** The whole screen as the step ended, if each step's was asked for. */
  screen?: Snapshot;
  /** Those of the tool that it has called. */
  tags?: string[];
  /** Whether it has held, and says more of the game than that a call has succeeded. */
  checks?: boolean;
  /** On a `looks_like` that has failed. */
  advice?: string;
  /** Set when `--update` has written its stored screen. */
  updated?: true;
}

export interface ScenarioOutcome {
  scenario: Scenario;
  status: "passed" | "failed";
  startedAt: Date;
  /** With the game's start and stop. */
  milliseconds: number;
  /** One for each step. Those after a failure are `skipped`, and all are if the game did not start. */
  steps: ScenarioStepOutcome[];
  failure?: Failure;
  /** The game's last lines, as of the failure or the last step. */
  lastOutput: LogLine[];
  /** Before the first step, if each step's screen was asked for. */
  firstScreen?: Snapshot;
  /** As of the failure. It `isEarlier` where there was nothing to look at by then, as when a window has gone. */
  lastScreen?: Snapshot & { isEarlier?: boolean };
  /** That of an engine that was started for it, and for a failure the command that starts it with the same. */
  seed?: number;
  command?: string;
  /** Under `--repeat`: how its runs ended. The rest of this outcome is of the first that failed, or else of the last. */
  runs?: { passed: number; failed: number };
}

/** Whether a scenario has both passed and failed. */
export function isFlaky({ runs }: ScenarioOutcome): boolean {
  return runs !== undefined && runs.passed > 0 && runs.failed > 0;
}

/** Whether a scenario has passed as it would with any game that does not crash. */
export function checksNothing({ scenario, status, steps }: ScenarioOutcome): boolean {
  return status === "passed" && !scenario.seeksOnlyFaults && !steps.some(({ checks }) => checks);
}

export const CHECKS_NOTHING = "it checks nothing, so only an error or a crash can fail it: add an expect, a check, " +
  "a looks_like, or a wait for a text or an event";

/** `2 of 5 runs failed`, `all 5 runs`, `5 runs`. Nothing without `--repeat`. */
export function runsText({ runs }: ScenarioOutcome): string | undefined {
  const { passed = 0, failed = 0 } = runs ?? {};
  if (passed + failed < 2) return undefined;
  if (passed > 0 && failed > 0) return `${failed} of ${passed + failed} runs failed`;
  return failed > 0 ? `all ${failed} runs` : `${passed} runs`;
}

export interface RunOutcome {
  startedAt: Date;
  milliseconds: number;
  scenarios: ScenarioOutcome[];
}
