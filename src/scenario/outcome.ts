// What a run of scenarios leaves behind, for the terminal and for reports. All text in it may be a game's.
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
  steps: Step[];
  /** The line on which each step begins. */
  lines: number[];
}

/** A picture or a terminal's text that belongs to a step. */
export interface StepScreen {
  role: "expected" | "actual" | "difference";
  /** `image/png` and the like, or `text/plain` in UTF-8. */
  mimeType: string;
  bytes: Uint8Array;
  /** Where it lies on disk, if it does. */
  path?: string;
}

export interface ScenarioStepOutcome extends StepOutcome {
  step: Step;
  line: number;
  /** The last lines that the game wrote while the step ran. */
  logs: LogLine[];
  /** Those of a `looks_like`. Any other screen is in `result`. */
  screens: StepScreen[];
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
}

export interface RunOutcome {
  startedAt: Date;
  milliseconds: number;
  scenarios: ScenarioOutcome[];
}
