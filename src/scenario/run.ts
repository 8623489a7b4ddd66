import { dirname } from "node:path";
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { LOG_CHANNEL } from "../service/names.ts";
import type { LogLine, Service } from "../service/service.ts";
import { traitsFinder, traitsOf } from "../service/traits.ts";
import { logLineOf } from "../steps/await_event.ts";
import type { Complaint, Failure } from "../steps/failure.ts";
import { kindOf, labelOf } from "../steps/kinds.ts";
import { sleep } from "../steps/game_time.ts";
import { authorPatterns } from "../steps/patterns.ts";
import { awaitedFrom, type RunnerContext, StepRunner } from "../steps/runner.ts";
import type { Step, StepOutcome } from "../steps/step.ts";
import { defined, isObject } from "../text/json.ts";
import { shorten } from "../text/wording.ts";
import { INCIDENT_CHANNELS, Incidents } from "./incidents.ts";
import { withMethodsAsTools } from "./methods.ts";
import { Onlooker } from "./onlooker.ts";
import type { Scenario, ScenarioOutcome, ScenarioStepOutcome, Snapshot } from "./outcome.ts";
import { StoredScreens } from "./stored_screens.ts";
import { checksSomething } from "./worth.ts";

const LAST_LINES = 20;
const LINES_OF_A_STEP = 200;
const LONGEST_LINE = 2000;
/** A game may answer the last call first, and crash of it a frame later. */
const AFTERMATH_MS = 200;

export interface ScenarioContext
  extends Pick<RunnerContext, "service" | "limits" | "answerTimeout" | "variable" | "forgive" | "mediate"> {
  /** Milliseconds until the game must be ready. */
  startTimeout: number;
  /** Starts a fresh game, once its events are listened to. */
  start?(call: Call): Promise<void>;
  /** Takes secrets out of all that the outcome holds. */
  hide<T>(value: T): T;
  /** Set for a server that is no gabp-host. Its tools tag no traits, so it is not asked for them. */
  isOtherServer?: boolean;
  /** Whether stored screens are written, and not compared. */
  update?: boolean;
  /** Whether the outcome has the screen after each step, for a report. */
  keepsScreens?: boolean;
  /** Hears the position of each step as it begins. */
  onStep?(position: number): void;
}

/** Runs a scenario's steps until one fails, or `call` is cancelled. */
export async function runScenario(scenario: Scenario, context: ScenarioContext, call: Call): Promise<ScenarioOutcome> {
  const [startedAt, began] = [new Date(), performance.now()];
  const run = new ScenarioRun(scenario, context, call);
  const { failure, ...evidence } = await run.play();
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
    failure,
    ...evidence,
  };
}

type Evidence = Pick<ScenarioOutcome, "failure" | "lastOutput" | "firstScreen" | "lastScreen" | "seed">;

/** Each stage gives its failure, if it has one. */
class ScenarioRun {
  readonly outcomes: ScenarioStepOutcome[] = [];
  readonly #output: LogLine[] = [];
  readonly #scenario: Scenario;
  readonly #context: ScenarioContext;
  readonly #call: Call;
  readonly #runner: StepRunner;
  readonly #incidents: Incidents;
  readonly #screens: StoredScreens;
  readonly #service: Service;
  readonly #onlooker: Onlooker;
  readonly #tags = new Map<string, string[] | undefined>();
  /** Whether a step inside the present one has checked something. */
  #hasInnerCheck = false;
  /** The lines since the last step ended. */
  readonly #logs: LogLine[] = [];
  #incident?: Complaint;
  /** False during the start and during a single call, each of which ends by itself and should not be cut off. */
  #isWaiting = false;

  constructor(scenario: Scenario, context: ScenarioContext, call: Call) {
    this.#scenario = scenario;
    this.#context = context;
    this.#call = call;
    this.#screens = new StoredScreens(dirname(scenario.path), context.update === true);
    const service = this.#service = withMethodsAsTools(context.service);
    this.#onlooker = new Onlooker(context.service, context.hide);
    this.#runner = new StepRunner({
      ...context,
      service,
      folder: dirname(scenario.path),
      compile: authorPatterns,
      traitsOf: context.isOtherServer ? (name) => Promise.resolve(traitsOf({ name })) : traitsFinder(service),
      redact: context.hide,
      forgive: context.forgive && ((step, found) => context.forgive!(step, context.hide(found))),
      compareScreen: (step, result, moment) =>
        this.#screens.compare(step, step.looks_like!.endsWith(".txt") ? context.hide(result) : result, moment),
      aroundInner: async (step, run) => {
        const outcome = await run();
        if ((await this.#worthOf(step, outcome)).checks) this.#hasInnerCheck = true;
        return outcome;
      },
    }, call);
    this.#incidents = new Incidents(this.#runner.events, (incident) => this.#onIncident(incident));
    this.#runner.events.arrivals.add(({ channel, payload }) => channel === LOG_CHANNEL && this.#onLine(payload));
  }

  async play(): Promise<Evidence> {
    const { start, keepsScreens } = this.#context;
    const onlooker = this.#onlooker;
    try {
      let failure = await this.#start();
      // On a running server, the seed is not ours to choose.
      const seed = start && await onlooker.seed();
      let firstScreen: Snapshot | undefined;
      // There, each look also goes into the records.
      if (failure === undefined && (start || keepsScreens)) await onlooker.begin();
      if (keepsScreens) await onlooker.glance((screen) => firstScreen = screen);
      failure ??= await this.#steps() ?? await this.#aftermath();
      const lastOutput = this.#output.slice(-LAST_LINES);
      const lastScreen = await onlooker.end({ looksAgain: failure !== undefined && failure.kind !== "cancelled" });
      return { failure, lastOutput, firstScreen, lastScreen, seed };
    } finally {
      onlooker.close();
    }
  }

  async #start(): Promise<Failure | undefined> {
    const { service, startTimeout, start } = this.#context;
    try {
      await this.#call.withInner(async (call) => {
        call.expireAfter(startTimeout, () => ": to wait longer, give --timeout");
        // Attention from before the scenario is not its doing.
        if (start === undefined) this.#incidents.unannounced(await currentAttention(service, call));
        // To listen to a channel that the game will announce is to wait for its start.
        await Promise.all([
          call.race(this.#runner.listen(this.#scenario.steps, [LOG_CHANNEL, ...INCIDENT_CHANNELS])),
          start?.(call),
        ]);
      });
    } catch (error) {
      if (!(error instanceof HostError)) throw error;
      return this.#blameLast(error);
    }
  }

  async #steps(): Promise<Failure | undefined> {
    const [{ steps, lines }, { hide }] = [this.#scenario, this.#context];
    for (const [position, step] of steps.entries()) {
      const { acts } = kindOf(step);
      const incident = this.#incident ?? (acts ? this.#incidents.settle() : undefined);
      if (incident !== undefined) return this.#blameLast(incident);
      this.#isWaiting = !acts || step.within !== undefined;
      this.#context.onStep?.(position);
      this.#hasInnerCheck = false;
      this.#incidents.bearsQuit = this.#scenario.seeksOnlyFaults === true && position === steps.length - 1;
      const outcome = await this.#runner.run(step, () => awaitedFrom(steps, position + 1));
      if (this.#incidents.hasQuit && acts) Object.assign(outcome, { status: "passed", failure: undefined });
      const { args, result, failure } = outcome;
      const logs = this.#logs.splice(0).slice(-LINES_OF_A_STEP);
      const shown = { step, line: lines[position], logs, args: hide(args), result: hide(result) };
      const worth = await this.#worthOf(step, outcome);
      worth.checks ||= this.#hasInnerCheck;
      this.outcomes.push(Object.assign(outcome, shown, worth, this.#screens.takeFindings()));
      const cause = this.#incident ?? this.#call.reason ?? failure;
      if (cause !== undefined) return this.#blameLast(cause);
      await this.#noteScreen(this.outcomes.at(-1)!);
    }
  }

  async #aftermath(): Promise<Failure | undefined> {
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
      return this.#blameLast(this.#incident ?? error);
    } finally {
      this.outcomes.at(-1)!.logs.push(...this.#logs.slice(-LINES_OF_A_STEP));
    }
  }

  async #worthOf(step: Step, { status, result }: StepOutcome): Promise<Pick<ScenarioStepOutcome, "tags" | "checks">> {
    const name = step.call;
    if (status !== "passed" || name === undefined) {
      return { checks: status === "passed" && checksSomething(step, result) };
    }
    if (!this.#tags.has(name) && !this.#context.isOtherServer && step.error === undefined) {
      const tool = await this.#call.withInner((call) => this.#service.tools.get(name, call)).catch(() => undefined);
      this.#tags.set(name, tool?.tags);
    }
    const tags = this.#tags.get(name);
    return { tags, checks: checksSomething(step, result, traitsOf({ name, tags })) };
  }

  async #noteScreen(outcome: ScenarioStepOutcome): Promise<void> {
    const { step: { call: name = "", args = {} }, tags, result } = outcome;
    const { recordAs } = traitsOf({ name, tags });
    const isPart = [args, args.wait].some((it) => isObject(it) && (it.region ?? it.zoom ?? it.strip) !== undefined);
    const own = (recordAs === "screen" || recordAs === "look") && !isPart ? this.#onlooker.saw(result) : undefined;
    if (!this.#context.keepsScreens) await this.#onlooker.keepUp();
    else if (own !== undefined) outcome.screen = own;
    else await this.#onlooker.glance((screen) => outcome.screen = screen);
  }

  #onIncident(incident: Complaint): void {
    this.#incident ??= incident;
    if (this.#isWaiting) this.#call.cancel();
  }

  /** Places what has gone wrong during a step, or between it and the next, and takes the secrets out. */
  #blameLast({ kind, message, expected, differences }: Complaint): Failure {
    const { hide } = this.#context;
    const last = this.outcomes.at(-1);
    const step = last === undefined ? "start" : { number: last.number, label: hide(last.label) };
    const source = last?.culprit?.source ?? last?.step.source;
    const { file = this.#scenario.file, line = last?.line, includedFrom } = source ?? {};
    const failure = defined<Failure>({
      kind,
      message: hide(message),
      place: { step, file: hide(file), line, ...includedFrom && { includedFrom: hide(includedFrom) } },
      expected: hide(expected),
      differences: differences?.map((it) => ({ ...it, expected: hide(it.expected), actual: hide(it.actual) })),
    });
    if (last !== undefined) Object.assign(last, { status: "failed", failure });
    return failure;
  }

  #onLine(payload: unknown): void {
    const { stream = "log", text } = logLineOf(payload);
    const whole = this.#context.hide(typeof text === "string" ? text : JSON.stringify(payload ?? null));
    const line = { stream: String(stream), text: shorten(whole, LONGEST_LINE) };
    for (const lines of [this.#output, this.#logs]) {
      if (lines.push(line) > 2 * LINES_OF_A_STEP) lines.splice(0, LINES_OF_A_STEP);
    }
  }
}

/** Some servers announce attention without having it. */
function currentAttention({ attention }: Service, call: Call): ReturnType<Service["attention"]["current"]> {
  return call.race(attention.isAllowed ? attention.current().catch(() => null) : Promise.resolve(null));
}
