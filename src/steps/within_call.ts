// Steps as the work of one call: a `steps` tool's, or that of `host/batch`.
import { breather } from "../service/breather.ts";
import type { Call } from "../service/call.ts";
import { notesOf, type Shortfall } from "../service/call_notes.ts";
import type { LocalService } from "../service/gateway.ts";
import { HostError } from "../service/host_error.ts";
import type { Limits } from "../service/limits.ts";
import { traitsFinder } from "../service/traits.ts";
import { quote } from "../text/wording.ts";
import { describeFailure, errorKindOf } from "./failure.ts";
import { kindOf, labelOf } from "./kinds.ts";
import { allSteps } from "./nesting.ts";
import { asksForText, withoutPictures } from "./pictures.ts";
import { awaitedFrom, type RunnerContext, StepRunner } from "./runner.ts";
import type { Step, StepOutcome } from "./step.ts";
import { Withholding } from "./withheld.ts";

export interface CallContext extends Omit<RunnerContext, "traitsOf"> {
  service: LocalService;
  limits: Limits;
  /** Whether the caller gets every result, so that all of them must fit into one message. */
  returnsAll: boolean;
  /** With `"last"`, a step's picture is dropped from the results when a later step brings one. */
  pictures?: "all" | "last";
}

/** By a client's call: the steps that it has begun, those of steps inside steps included. */
const begun = new WeakMap<Call, number>();
/** The calls that run steps. */
const running = new WeakSet<Call>();

/** Gives each step's result, or throws at the first failure. It closes the service. */
export async function runWithinCall(steps: readonly Step[], context: CallContext, call: Call): Promise<unknown[]> {
  const { service, limits, returnsAll } = context;
  const notes = notesOf(call);
  const withholding = new Withholding((channel) => service.isBeyondRole(channel), context.redact);
  const results: unknown[] = [];
  const shown: unknown[] = [];
  call.failureData = { results: shown };
  let size = 0;
  let pictured: { position: number; rest: unknown } | undefined;
  try {
    admit(steps, limits, call);
    const breathe = breather(call);
    const done = new Set<Step>();
    const aroundInner: RunnerContext["aroundInner"] = async (step, run, condition) => {
      await breathe();
      // Its first time was counted when the steps were admitted.
      if (done.has(step)) countSteps(1, limits, call, `see why "until" does not hold, or do more in each round`);
      done.add(step);
      await stopAtShortfall(step, service, call);
      const outcome = await run();
      if (outcome.shortfall !== undefined && condition === undefined) noteShortfall(outcome, outcome.shortfall, call);
      return { ...outcome, isBeyondRole: withholding.covers(step, outcome) };
    };
    const traitsOf = traitsFinder(service);
    const runner = new StepRunner({ ...context, traitsOf, bearsShortfalls: true, aroundInner }, call);
    await runner.listen(steps);
    for (const [position, step] of steps.entries()) {
      call.waitingFor = `step ${position + 1}, ${labelOf(step)}`;
      await breathe();
      await stopAtShortfall(step, service, call);
      call.onProgress?.({ progress: position, total: steps.length, message: labelOf(step) });
      const outcome = await runner.run(step, () => awaitedFrom(steps, position + 1));
      const isWithheld = withholding.covers(step, outcome);
      // The author of a tool has chosen to show its last result. Nobody has chosen to show those of a batch.
      if (returnsAll) notes.isBeyondRole ||= isWithheld;
      else notes.passesOnWithheld = isWithheld;
      const { result, failure } = outcome;
      if (failure !== undefined) {
        const message = isWithheld ? withholding.message(step, result, failure) : failure.message;
        throw new HostError(errorKindOf(failure), describeFailure({ ...failure, message }));
      }
      if (outcome.shortfall !== undefined) noteShortfall(outcome, outcome.shortfall, call);
      const rest = context.pictures === "last" ? withoutPictures(result, asksForText(step.args)) : result;
      if (rest !== result) {
        if (pictured !== undefined) {
          size -= JSON.stringify(results[pictured.position]).length - JSON.stringify(pictured.rest).length;
          results[pictured.position] = pictured.rest;
          shown[pictured.position] &&= pictured.rest;
        }
        pictured = { position, rest };
      }
      size += JSON.stringify(result).length;
      const fits = size <= limits.message_size;
      if (!fits && returnsAll) {
        const cause = `the results have passed ${limits.message_size} characters (limits.message_size)`;
        throw new HostError("failed", `${call.waitingFor}: it has run, but ${cause}: ask for less in one batch`);
      }
      shown.push(fits && !isWithheld ? result : null);
      results[returnsAll ? position : 0] = result;
    }
    return results;
  } finally {
    service.close();
  }
}

/** The first shortfall becomes that of the whole call, so that it also holds up the steps around this call. */
function noteShortfall({ number, label }: StepOutcome, inner: Shortfall, call: Call): void {
  const { report } = notesOf(call.outermost);
  const cause = `in step ${number}, ${label}, ${inner.cause}`;
  if (!inner.isReported) report?.(cause);
  notesOf(call).shortfall ??= { key: inner.key, cause, isReported: report !== undefined };
}

/** After a wait that ran out, the game may be anywhere. Steps may still look at it, but not act on it. */
async function stopAtShortfall(next: Step, { tools }: LocalService, call: Call): Promise<void> {
  const { shortfall } = notesOf(call);
  if (shortfall === undefined || shortfall.isReported || !kindOf(next).acts) return;
  const tool = await call.withInner((inner) => tools.get(next.call!, inner)).catch(() => undefined);
  if (tool?.tags?.includes("read-only")) return;
  const fix = `To go on all the same, name ${quote(shortfall.key)} in that step's expect or check`;
  throw new HostError("failed", `${call.waitingFor}: it was not run, because ${shortfall.cause}. ${fix}`);
}

function admit(steps: readonly Step[], limits: Limits, call: Call): void {
  let depth = 1;
  for (let outer = call.outer; outer !== undefined; outer = outer.outer) if (running.has(outer)) depth++;
  if (depth > limits.step_depth) {
    throw new HostError("bad-arguments", `steps nest deeper than ${limits.step_depth} levels (limits.step_depth)`);
  }
  countSteps(allSteps(steps).length, limits, call, "split them over several calls");
  running.add(call);
}

function countSteps(more: number, limits: Limits, call: Call, fix: string): void {
  const total = (begun.get(call.outermost) ?? 0) + more;
  if (total > limits.steps) {
    const cause = `that makes ${total} steps in one call, and the limit is ${limits.steps} (limits.steps)`;
    throw new HostError("bad-arguments", `${cause}: ${fix}`);
  }
  begun.set(call.outermost, total);
}
