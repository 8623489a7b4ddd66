// The one runner behind scenarios, the `steps` action and `host/batch`.
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { milliseconds } from "../text/units.ts";
import { awaitEvent } from "./await_event.ts";
import { StepEvents } from "./events.ts";
import { filledPattern, type JudgeContext, judgeOf } from "./judge.ts";
import { channelsIn, kindOf, labelOf } from "./kinds.ts";
import { allSteps } from "./nesting.ts";
import { Filler, type Scope } from "./placeholders.ts";
import { type RequestContext, runRequest } from "./request.ts";
import { type Condition, runRounds } from "./rounds.ts";
import type { Step, StepOutcome, StepVerdict } from "./step.ts";
import type { KindContext, StepRun } from "./step_kind.ts";

export interface RunnerContext extends KindContext, RequestContext, JudgeContext, Omit<Scope, "results"> {
  /** Milliseconds that a step may wait for answers, from a server that may set no limit itself. */
  answerTimeout?: number;
  /** Stands around each run of a step inside a step. */
  aroundInner?(step: Step, run: () => Promise<StepOutcome>, condition?: Condition): Promise<StepOutcome>;
}

/** What one run of a step is given. */
interface Turn {
  number: number;
  context: RunnerContext;
  awaitedNext(): ReadonlySet<string>;
}

/** The channels that are waited on from a step until the next one that acts. */
export function awaitedFrom(steps: readonly Step[], position: number): Set<string> {
  const channels = new Set<string>();
  for (let at = position; at < steps.length && !kindOf(steps[at]).acts; at++) {
    for (const channel of channelsIn([steps[at]])) channels.add(channel);
  }
  return channels;
}

/** Runs steps in which `stepProblems` has found nothing, one at a time as it is given them. Cancelling `call` ends it. */
export class StepRunner {
  readonly events: StepEvents;
  readonly #context: RunnerContext;
  readonly #call: Call;
  readonly #scope: Scope;
  readonly #results = new Map<string, unknown>();
  readonly #ends = new Map<string, number>();
  #count = 0;

  constructor(context: RunnerContext, call: Call) {
    this.#context = context;
    this.#call = call;
    this.#scope = { results: this.#results, args: context.args, variable: context.variable };
    this.events = new StepEvents(context.service);
  }

  /** Starts to listen to the channels that the first steps will wait on, as far as those are known, and to others. */
  listen(steps: readonly Step[], others: string[] = []): Promise<void> {
    this.events.beginAnew(awaitedFrom(steps, 0));
    return this.events.listenTo(new Set([...others, ...channelsIn(steps)]), this.#call);
  }

  /**
   * Runs the next step. Its failure is its outcome, and is not thrown. If it acts, the events that it brings about are
   * kept for the channels that `awaitedNext` gives.
   */
  run(step: Step, awaitedNext: () => ReadonlySet<string> = () => new Set()): Promise<StepOutcome> {
    return this.#outcome(step, { number: ++this.#count, context: this.#context, awaitedNext }, this.#call);
  }

  async #outcome(step: Step, turn: Turn, outer: Call): Promise<StepOutcome> {
    if (!this.#ends.has("start")) this.#ends.set("start", performance.now());
    const [began, { number }, label] = [performance.now(), turn, labelOf(step)];
    let verdict: StepVerdict;
    try {
      verdict = await outer.withInner((call) => this.#verdict(step, turn, call));
    } catch (error) {
      if (!(error instanceof HostError)) throw error;
      const { kind, message } = this.#call.reason ?? error;
      verdict = { failure: { kind, message } };
    }
    if (step.id !== undefined) {
      this.#results.set(step.id, verdict.result);
      this.#ends.set(step.id, performance.now());
    }
    const failure = verdict.failure && { ...verdict.failure, place: { step: { number, label } } };
    const status = failure === undefined ? "passed" : "failed";
    return { ...verdict, number, label, status, milliseconds: performance.now() - began, failure };
  }

  async #verdict(step: Step, turn: Turn, call: Call): Promise<StepVerdict> {
    call.throwIfCancelled();
    const [{ context, awaitedNext }, kind] = [turn, kindOf(step)];
    const waitMs = kind.waitMs?.(step) ?? milliseconds(step.within ?? 0);
    if (context.answerTimeout !== undefined && step.repeat === undefined) {
      call.expireAfter(context.answerTimeout + waitMs, () => " without an answer: to wait longer, give --timeout");
    }
    const filler = new Filler(this.#scope, context.limits.message_size);
    const pattern: StepRun["pattern"] = (written) => filledPattern(written, filler, context.compile);
    const judge = judgeOf(step, filler, context);
    const error = step.error === undefined ? undefined : pattern(step.error);
    if (kind.acts) {
      const awaited = awaitedNext();
      // The game may have announced a channel since the start.
      if (awaited.size > 0) await this.events.listenTo(awaited, call);
      this.events.beginAnew(awaited);
    }
    return await kind.run(step, {
      context,
      call,
      filler,
      pattern,
      // A repeated step may never have run.
      endOf: (id) => this.#ends.get(id) ?? -Infinity,
      verdict: (result) => ({ result, failure: judge(result, true) }),
      request: (request) => runRequest({ request, step, judge, error }, context, call),
      event: (channel, line) => awaitEvent(channel, waitMs, line, judge, this.events, call),
      rounds: () => this.#rounds(step, turn, call),
    });
  }

  #rounds(step: Step, turn: Turn, call: Call): Promise<StepVerdict> {
    for (const { step: { id } } of allSteps([step])) if (id !== undefined) this.#results.set(id, undefined);
    const inner = (each: Step, condition?: Condition): Promise<StepOutcome> =>
      this.#inner(each, step, condition, turn, call);
    // To its `until` and to the steps after it, its calls are as one.
    const kept = [...turn.awaitedNext(), ...channelsIn([step.until!])];
    return this.events.keeping(kept, () => runRounds(step, inner, turn.context.service, call));
  }

  #inner(step: Step, outer: Step, condition: Condition | undefined, turn: Turn, call: Call): Promise<StepOutcome> {
    call.throwIfCancelled();
    const { compareScreen, aroundInner } = turn.context;
    const context: RunnerContext = { ...turn.context, forgive: undefined };
    if (condition !== undefined) {
      context.compareScreen = (step, result, { isLastTry }) =>
        compareScreen!(step, result, { isLastTry: isLastTry && condition.isLast });
    }
    const awaitedNext = (): Set<string> => new Set(channelsIn([outer]));
    const run = (): Promise<StepOutcome> => this.#outcome(step, { ...turn, context, awaitedNext }, call);
    return aroundInner?.(step, run, condition) ?? run();
  }
}
