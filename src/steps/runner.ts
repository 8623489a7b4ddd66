// The one runner behind scenarios, the `steps` action and `host/batch`.
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import type { Limits } from "../service/limits.ts";
import { type JsonObject, nestsDeeperThan } from "../text/json.ts";
import { milliseconds } from "../text/units.ts";
import { percentEncoded } from "../text/uri_template.ts";
import { duration, quote, shorten } from "../text/wording.ts";
import { StepEvents } from "./events.ts";
import { filledMatcher, type JudgeContext, judgeOf } from "./judge.ts";
import { Filler, isLonePlaceholder, type Scope } from "./placeholders.ts";
import { type RequestContext, runRequest, sleep } from "./request.ts";
import type { Step, StepOutcome, StepVerdict } from "./step.ts";
import { awaitEvent, channelOf, DEFAULT_WITHIN } from "./wait.ts";

const LONGEST_LABEL = 200;

export interface RunnerContext extends RequestContext, JudgeContext, Omit<Scope, "results"> {
  limits: Pick<Limits, "message_size" | "json_depth">;
  /** Milliseconds that a step may wait for answers, from a server that may set no limit itself. */
  answerTimeout?: number;
}

/** `chat/say`, `wait chat/message`, `sleep 1s`. */
export function labelOf({ call, read, wait, log, sleep }: Step): string {
  if (log !== undefined) return `log ${quote(log, LONGEST_LABEL)}`;
  if (sleep !== undefined) return `sleep ${duration(milliseconds(sleep))}`;
  return shorten(call ?? (read === undefined ? `wait ${wait}` : `read ${read}`), LONGEST_LABEL);
}

/** `step 2, chat/say: expected …`. */
export function describeFailure({ number, label, failure }: StepOutcome): string {
  return `step ${number}, ${label}: ${failure!.error.message}`;
}

/** Runs steps in which `stepProblems` has found nothing: `listen` first, then each in turn. Cancelling `call` ends it. */
export class StepRunner {
  readonly events: StepEvents;
  readonly #steps: readonly Step[];
  readonly #context: RunnerContext;
  readonly #call: Call;
  readonly #scope: Scope;
  readonly #results = new Map<string, unknown>();

  constructor(steps: readonly Step[], context: RunnerContext, call: Call) {
    this.#steps = steps;
    this.#context = context;
    this.#call = call;
    this.#scope = { results: this.#results, args: context.args, variable: context.variable };
    this.events = new StepEvents(context.service);
  }

  /** Starts to listen to the channels that steps wait on, and to these others. */
  listen(others: string[] = []): Promise<void> {
    this.events.beginAnew(this.#awaitedFrom(0));
    const channels = this.#steps.flatMap((step) => channelOf(step) ?? []);
    return this.events.listenTo(new Set([...others, ...channels]), this.#call);
  }

  /** A step's failure is its outcome, and is not thrown. */
  async run(position: number): Promise<StepOutcome> {
    const step = this.#steps[position];
    const began = performance.now();
    let verdict: StepVerdict;
    try {
      verdict = await this.#call.withInner((call) => this.#verdict(step, position, call));
    } catch (error) {
      if (!(error instanceof HostError)) throw error;
      verdict = { failure: { error: this.#call.reason ?? error } };
    }
    if (step.id !== undefined) this.#results.set(step.id, verdict.result);
    return {
      number: position + 1,
      label: labelOf(step),
      status: verdict.failure === undefined ? "passed" : "failed",
      milliseconds: performance.now() - began,
      ...verdict,
    };
  }

  async #verdict(step: Step, position: number, call: Call): Promise<StepVerdict> {
    call.throwIfCancelled();
    if (step.sleep !== undefined) return await sleep(milliseconds(step.sleep), call).then(() => ({ result: {} }));
    const context = this.#context;
    if (context.answerTimeout !== undefined) {
      const waits = milliseconds(step.within ?? (channelOf(step) === undefined ? 0 : DEFAULT_WITHIN));
      call.expireAfter(context.answerTimeout + waits, () => " without an answer: to wait longer, give --timeout");
    }
    const { message_size, json_depth } = context.limits;
    const filler = new Filler(this.#scope, message_size);
    const judge = judgeOf(step, filler, context);
    const [line, error] = [step.log, step.error].map((it) =>
      it ? filledMatcher(it, filler, context.compile) : undefined
    );
    if (channelOf(step) !== undefined) return await awaitEvent(step, line, judge, this.events, call);
    if (step.call === undefined) {
      const name = filler.text(step.read!, isLonePlaceholder(step.read) ? undefined : percentEncoded);
      return await runRequest({ step, name, judge, error }, context, call);
    }

    const args = filler.value(step.args ?? {}) as JsonObject;
    if (filler.filled > 0 && nestsDeeperThan(args, json_depth)) {
      throw new HostError("bad-arguments", `its arguments nest deeper than ${json_depth} levels (limits.json_depth)`);
    }
    const awaited = this.#awaitedFrom(position + 1);
    // The game may have announced a channel since the start.
    if (awaited.size > 0) await this.events.listenTo(awaited, call);
    this.events.beginAnew(awaited);
    return { args, ...await runRequest({ step, name: step.call, args, judge, error }, context, call) };
  }

  /** The channels that are waited on from a step until the next call. */
  #awaitedFrom(position: number): Set<string> {
    const channels = new Set<string>();
    for (let at = position; at < this.#steps.length && this.#steps[at].call === undefined; at++) {
      const channel = channelOf(this.#steps[at]);
      if (channel !== undefined) channels.add(channel);
    }
    return channels;
  }
}
