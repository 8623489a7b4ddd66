import { dirname } from "node:path";
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { LOG_CHANNEL } from "../service/names.ts";
import type { LogLine, Service } from "../service/service.ts";
import { authorPatterns } from "../steps/patterns.ts";
import { sleep } from "../steps/request.ts";
import { describeFailure, labelOf, type RunnerContext, StepRunner } from "../steps/runner.ts";
import type { StepFailure, StepOutcome } from "../steps/step.ts";
import { logLineOf } from "../steps/wait.ts";
import { defined } from "../text/json.ts";
import { shorten } from "../text/wording.ts";
import { withImpliedCheck } from "./implied_checks.ts";
import { INCIDENT_CHANNELS, Incidents } from "./incidents.ts";
import { withMethodsAsTools } from "./methods.ts";
import type { Scenario, ScenarioOutcome, ScenarioStepOutcome } from "./outcome.ts";
import { StoredScreens } from "./stored_screens.ts";

const LAST_LINES = 20;
const LINES_OF_A_STEP = 200;
const LONGEST_LINE = 2000;
/** A game may answer the last call first, and crash of it a frame later. */
const AFTERMATH_MS = 200;

export interface ScenarioContext
  extends Pick<RunnerContext, "service" | "limits" | "answerTimeout" | "variable" | "forgive"> {
  /** Milliseconds until the game must be ready. */
  startTimeout: number;
  /** Starts a fresh game, once its events are listened to. */
  start?(call: Call): Promise<void>;
  /** Takes secrets out of all that the outcome holds. */
  hide<T>(value: T): T;
  /** Whether stored screens are written, and not compared. */
  update?: boolean;
  /** Hears the position of each step as it begins. */
  onStep?(position: number): void;
}

/** Runs a scenario's steps until one fails, or `call` is cancelled. */
export async function runScenario(scenario: Scenario, context: ScenarioContext, call: Call): Promise<ScenarioOutcome> {
  const [startedAt, began] = [new Date(), performance.now()];
  const run = new ScenarioRun(scenario, context, call);
  const failure = await run.start() ?? await run.steps() ?? await run.aftermath();
  return {
    scenario,
    status: failure === undefined ? "passed" : "failed",
    startedAt,
    milliseconds: performance.now() - began,
    steps: scenario.steps.map((step, at) =>
      run.outcomes[at] ??
        {
          number: at + 1,
          label: labelOf(step),
          status: "skipped",
          milliseconds: 0,
          step,
          line: scenario.lines[at],
          logs: [],
          screens: [],
        }
    ),
    failure: context.hide(failure),
    lastOutput: run.output.slice(-LAST_LINES),
  };
}

/** Each stage gives the message of its failure, if it has one. */
class ScenarioRun {
  readonly outcomes: ScenarioStepOutcome[] = [];
  readonly output: LogLine[] = [];
  readonly #scenario: Scenario;
  readonly #context: ScenarioContext;
  readonly #call: Call;
  readonly #runner: StepRunner;
  readonly #incidents: Incidents;
  readonly #screens: StoredScreens;
  /** The lines since the last step ended. */
  #logs: LogLine[] = [];
  #incident?: HostError;
  /** False during the start and during a single call, each of which ends by itself and should not be cut off. */
  #isWaiting = false;

  constructor(scenario: Scenario, context: ScenarioContext, call: Call) {
    this.#scenario = scenario;
    this.#context = context;
    this.#call = call;
    this.#screens = new StoredScreens(dirname(scenario.path), context.update === true);
    const steps = scenario.steps.map(withImpliedCheck);
    this.#runner = new StepRunner(steps, {
      ...context,
      service: withMethodsAsTools(context.service),
      compile: authorPatterns,
      redact: context.hide,
      forgive: context.forgive &&
        ((step, found) => context.forgive!(scenario.steps[steps.indexOf(step)], context.hide(found))),
      compareScreen: (step, result, isLastTry) =>
        this.#screens.compare(step, step.looks_like!.endsWith(".txt") ? context.hide(result) : result, isLastTry),
    }, call);
    this.#incidents = new Incidents(this.#runner.events, (error) => this.#onIncident(error));
    this.#runner.events.arrivals.add(({ channel, payload }) => channel === LOG_CHANNEL && this.#onLine(payload));
  }

  async start(): Promise<string | undefined> {
    const { service, startTimeout, start } = this.#context;
    try {
      await this.#call.withInner(async (call) => {
        call.expireAfter(startTimeout, () => ": to wait longer, give --timeout");
        // Attention from before the scenario is not its doing.
        if (start === undefined) this.#incidents.unannounced(await currentAttention(service, call));
        // To listen to a channel that the game will announce is to wait for its start.
        await Promise.all([call.race(this.#runner.listen([LOG_CHANNEL, ...INCIDENT_CHANNELS])), start?.(call)]);
      });
    } catch (error) {
      if (!(error instanceof HostError)) throw error;
      return `${this.#scenario.file}: before the first step, ${error.message}`;
    }
  }

  async steps(): Promise<string | undefined> {
    for (const [position, step] of this.#scenario.steps.entries()) {
      const incident = this.#incident ?? (step.call === undefined ? undefined : this.#incidents.settle());
      if (incident !== undefined) return this.#blameLast(incident);
      this.#isWaiting = step.call === undefined || step.within !== undefined;
      this.#context.onStep?.(position);
      const outcome = await this.#runner.run(position);
      const line = this.#scenario.lines[position];
      const logs = this.#logs.slice(-LINES_OF_A_STEP);
      this.#logs = [];
      this.outcomes.push({ ...this.#withoutSecrets(outcome), step, line, logs, ...this.#screens.takeFindings() });
      const cause = this.#incident ?? this.#call.reason;
      if (cause !== undefined) return this.#blameLast(cause);
      if (outcome.failure !== undefined) return this.#describeLast();
    }
  }

  async aftermath(): Promise<string | undefined> {
    try {
      await sleep(AFTERMATH_MS, this.#call);
      const item = await this.#call.withInner((call) => {
        call.expireAfter(this.#context.startTimeout);
        return currentAttention(this.#context.service, call);
      });
      const incident = this.#incident ?? this.#incidents.settle() ?? this.#incidents.unannounced(item);
      return incident && this.#blameLast(incident);
    } catch (error) {
      if (!(error instanceof HostError)) throw error;
      return this.#blameLast(error);
    } finally {
      this.outcomes.at(-1)!.logs.push(...this.#logs.slice(-LINES_OF_A_STEP));
    }
  }

  #onIncident(error: HostError): void {
    this.#incident ??= error;
    if (this.#isWaiting) this.#call.cancel(error);
  }

  /** For what has gone wrong during a step, or between it and the next. */
  #blameLast(error: HostError): string {
    const last = this.outcomes.at(-1);
    if (last === undefined) return `${this.#scenario.file}: before the first step, ${error.message}`;
    Object.assign(last, { status: "failed", failure: this.#hidden({ error }) });
    return this.#describeLast();
  }

  #describeLast(): string {
    const last = this.outcomes.at(-1)!;
    return `${this.#scenario.file}:${last.line}: ${describeFailure(last)}`;
  }

  #withoutSecrets({ args, result, failure, ...outcome }: StepOutcome): StepOutcome {
    const { hide } = this.#context;
    return defined({ ...outcome, args: hide(args), result: hide(result), failure: failure && this.#hidden(failure) });
  }

  #hidden({ error, expected, differences }: StepFailure): StepFailure {
    const { hide } = this.#context;
    return defined({
      error: new HostError(error.kind, hide(error.message)),
      expected: hide(expected),
      differences: differences?.map((it) => ({ ...it, expected: hide(it.expected), actual: hide(it.actual) })),
    });
  }

  #onLine(payload: unknown): void {
    const { stream = "log", text } = logLineOf(payload);
    const whole = this.#context.hide(typeof text === "string" ? text : JSON.stringify(payload ?? null));
    const line = { stream: String(stream), text: shorten(whole, LONGEST_LINE) };
    for (const lines of [this.output, this.#logs]) {
      if (lines.push(line) > 2 * LINES_OF_A_STEP) lines.splice(0, LINES_OF_A_STEP);
    }
  }
}

/** Some servers announce attention without having it. */
function currentAttention({ attention }: Service, call: Call): ReturnType<Service["attention"]["current"]> {
  return call.race(attention.isAllowed ? attention.current().catch(() => null) : Promise.resolve(null));
}
