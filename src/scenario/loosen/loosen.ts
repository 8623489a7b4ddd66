// `--loosen`: replays a scenario until what it expects is the same from run to run.
import type { Difference, Failure } from "../../steps/failure.ts";
import { labelOf } from "../../steps/kinds.ts";
import type { Step } from "../../steps/step.ts";
import { checksNothing, type Scenario, type ScenarioOutcome } from "../outcome.ts";
import type { ScenarioContext } from "../run.ts";
import { Draft, type Sighting } from "./draft.ts";
import { ScenarioFile } from "./scenario_file.ts";
import type { Ask } from "./screen_check.ts";
import type { Trial } from "./screen_draft.ts";

const MOST_ROUNDS = { values: 10, screens: 20 };
/** After a change. A value that is one of a few is often the same twice. */
const STEADY_ROUNDS = { values: 2, screens: 3 };
/** How often a verdict is put off because a wait before it has held the replay up. */
const MOST_PUT_OFF = 3;

export interface LoosenContext {
  /** Runs it on a fresh game. Nothing if interrupted. */
  replay(
    scenario: Scenario,
    lenience: Pick<ScenarioContext, "forgive" | "mediate">,
  ): Promise<ScenarioOutcome | undefined>;
  /** Reads the file again. */
  load(): Promise<Scenario>;
}

/** What was done to one step. */
export interface Loosened {
  /** As the file has them now, or had them if the step is gone. */
  step: Step;
  number: number;
  line: number;
  isGone: boolean;
  /** `took out "date": expected 3, got 4`. */
  changes: string[];
  checksNothing: boolean;
}

interface Replay {
  outcome: ScenarioOutcome;
  /** Without the steps that are gone. */
  seen: Map<Draft, Sighting>;
  hasMissed: boolean;
}

/** Loosens one scenario's file. It is written once, at the end, and only if the scenario can still fail. */
export class Loosening {
  /** As its file says now. */
  scenario: Scenario;
  /** What has been done to the file. */
  readonly loosened: Loosened[] = [];
  readonly #context: LoosenContext;
  #file!: ScenarioFile;
  #drafts: Draft[] = [];
  /** The values that waiting has not brought, by their tool and path. */
  readonly #varying = new Set<string>();

  constructor(scenario: Scenario, context: LoosenContext) {
    this.scenario = scenario;
    this.#context = context;
  }

  /** The outcome of the last replay. */
  async run(): Promise<ScenarioOutcome | undefined> {
    const file = this.#file = await ScenarioFile.open(this.scenario);
    this.#drafts = this.scenario.steps.map((step, at) =>
      new Draft(step, file.hasRecordedCheck(at), file.recordedPoint(at))
    );
    const last = await this.#untilSteady();
    if (last === undefined) return undefined;

    const { outcome, seen } = last;
    const drafts = this.#drafts;
    for (const [draft, { outcome }] of seen) outcome.checks ||= draft.hasRow;
    // Any other game lacks a text too.
    const present = outcome.steps.filter(({ step }) => step.args?.gone !== true);
    const hasLosses = drafts.some(({ losses }) => losses.length > 0);
    if (checksNothing(hasLosses ? { ...outcome, steps: present } : outcome)) return this.#refused(last);
    // What is missing from the screen of a game that fails need not be chance.
    if (outcome.status === "failed" && drafts.some((it) => it.seeksOnScreen && it.losses.length > 0)) {
      return this.#asBefore(last);
    }
    if (drafts.every(({ changes }) => changes.length === 0)) return this.#asWritten(outcome);
    await file.rewrite(drafts.map((draft) => draft.written));
    const old = this.scenario;
    this.scenario = await this.#context.load();
    let count = 0;
    for (const [at, draft] of drafts.entries()) {
      const { changes, written } = draft;
      count += written.length;
      if (changes.length === 0) continue;
      const isGone = written.length === 0;
      const [{ steps, lines }, place] = isGone ? [old, at] : [this.scenario, count - 1];
      const { status, checks } = seen.get(draft)?.outcome ?? {};
      // An input is there for what it does.
      const checksNothing = status === "passed" && !checks && !draft.seeksOnScreen;
      this.loosened.push({ step: steps[place], number: place + 1, line: lines[place], isGone, changes, checksNothing });
    }
    return this.#asWritten(outcome);
  }

  async #untilSteady(): Promise<Replay | undefined> {
    const kind = this.#drafts.some((draft) => draft.seeksOnScreen) ? "screens" : "values";
    for (let round = 1, steady = 0; round < MOST_ROUNDS[kind]; round++) {
      const plain = await this.#replay();
      if (plain === undefined) return undefined;
      const suspects = [...plain.seen].filter(([draft, it]) => draft.differs(it)).map(([draft]) => draft);
      steady = suspects.length === 0 && !plain.hasMissed ? steady + 1 : 0;
      const isSure = steady === STEADY_ROUNDS[kind] || (steady === round && kind === "values");
      if (isSure || (steady > 0 && plain.outcome.status === "failed")) return plain;
      const waiting = new Map([...plain.seen].filter(([draft, it]) => suspects.includes(draft) && draft.canWait(it)));
      const patient = waiting.size > 0 ? await this.#replay(waiting) : plain;
      if (patient === undefined) return undefined;
      this.#judge(suspects, plain, patient, round <= MOST_PUT_OFF);
    }
    return await this.#replay(new Map(), { forgives: false });
  }

  /** After a wait in vain the game is further on than in the play, so a value that is missed then may be a good one. */
  #judge(suspects: Draft[], plain: Replay, patient: Replay, mayPutOff: boolean): void {
    let isHeldUp = false;
    for (const draft of suspects) {
      const [first, later] = [plain.seen.get(draft)!, patient.seen.get(draft) ?? plain.seen.get(draft)!];
      if (later.tries.length === 0 && mayPutOff && draft !== suspects[0]) continue;
      const verdict = draft.verdictOn(first, later.tries.length === 0 ? first : later);
      const isNews = verdict.varying.some((name) => !this.#varying.has(name));
      if (isHeldUp && isNews && mayPutOff) continue;
      verdict.apply();
      for (const name of verdict.varying) this.#varying.add(name);
      isHeldUp ||= verdict.varying.length > 0;
    }
  }

  /** The drafts in `waiting` wait for what they did not find at the time of their sighting. */
  async #replay(waiting = new Map<Draft, Sighting>(), { forgives = true } = {}): Promise<Replay | undefined> {
    const parts = this.#drafts.map((draft) => forgives ? draft.onTrial(waiting.get(draft)) : draft.written);
    const lines = parts.flatMap((steps, at) => steps.map(() => this.scenario.lines[at]));
    const drafts = new Map(
      parts.flatMap((steps, at) => steps.slice(-1).map((step) => [step, this.#drafts[at]] as const)),
    );
    const tries = new Map([...drafts.keys()].map((step): [Step, Difference[][]] => [step, []]));
    const forgive = (step: Step, found: Difference[]): void => void tries.get(step)?.push(found);
    const trial: Trial = { isHeldUp: false, lost: 0, hasMissed: false };
    const mediate: ScenarioContext["mediate"] = (step, sent, ask) =>
      drafts.get(step)?.call(sent, ask as Ask, trial) ?? ask(step.call!, sent);
    // A scenario has a step, also where all have been taken out.
    const steps = lines.length > 0 ? parts.flat() : [{ sleep: 0 } as Step];
    const scenario = { ...this.scenario, steps, lines };
    const outcome = await this.#context.replay(scenario, forgives ? { forgive, mediate } : {});
    if (outcome === undefined) return undefined;
    await this.#file.requireUnchanged();
    const outcomes = new Map(outcome.steps.map((each) => [each.step, each]));
    const sightings = [...drafts].map(([step, draft]): [Draft, Sighting] => [
      draft,
      { outcome: outcomes.get(step)!, tries: tries.get(step)! },
    ]);
    return { outcome, seen: new Map(sightings), hasMissed: trial.hasMissed };
  }

  /** With the steps and lines that the file has now. */
  #asWritten(outcome: ScenarioOutcome): ScenarioOutcome {
    const { scenario } = this;
    const steps = outcome.steps.map((each, at) => ({ ...each, step: scenario.steps[at], line: scenario.lines[at] }));
    const failed = steps.find(({ status }) => status === "failed");
    if (failed !== undefined && (failed.culprit ?? failed.step).source === undefined) {
      outcome.failure!.place.line = failed.line;
    }
    return { ...outcome, scenario, steps };
  }

  #refused(last: Replay): ScenarioOutcome {
    const { scenario } = this;
    const changes = this.#drafts.flatMap((draft, at) => draft.losses.map((loss) => `step ${at + 1}, ${loss}`));
    const more = changes.length > 3 ? [`and ${changes.length - 3} more`] : [];
    const cause = changes.length === 0
      ? "it checks nothing, so there is nothing to loosen"
      : `nothing would be left to fail, so the file is as it was. All that it checks has differed (${
        [...changes.slice(0, 3), ...more].join("; ")
      })`;
    const message = `${cause}. Check something that stays the same, or give a value's bounds in a check`;
    const failure: Failure = { kind: "mismatch", message, place: { step: "all", file: scenario.file } };
    return { ...this.#asBefore(last), status: "failed", failure, lastScreen: undefined };
  }

  /** For a file that stays as it was, with the steps that the replay has done without. */
  #asBefore({ outcome, seen }: Replay): ScenarioOutcome {
    const steps = this.#drafts.map((draft, at) => {
      const [step, line] = [this.scenario.steps[at], this.scenario.lines[at]];
      const skipped = { step, line, label: labelOf(step), milliseconds: 0, logs: [], screens: [] };
      return { ...seen.get(draft)?.outcome ?? { ...skipped, status: "skipped" as const }, number: at + 1 };
    });
    const [failed, place] = [steps.find(({ status }) => status === "failed"), outcome.failure?.place.step];
    if (failed !== undefined && typeof place === "object") place.number = failed.number;
    return this.#asWritten({ ...outcome, steps });
  }
}
