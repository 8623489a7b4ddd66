// Steps as the work of one call: a `steps` tool's, or that of `host/batch`.
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import type { Limits } from "../service/limits.ts";
import { describeFailure, errorKindOf } from "./failure.ts";
import { channelOf, kindOf, labelOf } from "./kinds.ts";
import { awaitedFrom, type RunnerContext, StepRunner } from "./runner.ts";
import type { Step } from "./step.ts";

export interface CallContext extends RunnerContext {
  limits: Limits;
  /** Whether the caller gets every result, so that all of them must fit into one message. */
  returnsAll: boolean;
  /** Whether the caller may see what a tool, a resource or a channel gave, when a later step fails. Default: it may. */
  maySee?(name: string): boolean;
}

/** By a client's call: the steps that it has begun, those of steps inside steps included. */
const begun = new WeakMap<Call, number>();
/** The calls that run steps. */
const running = new WeakSet<Call>();

/** Gives each step's result, or throws at the first failure. It closes the service. */
export async function runWithinCall(steps: readonly Step[], context: CallContext, call: Call): Promise<unknown[]> {
  const { limits, returnsAll, maySee } = context;
  const results: unknown[] = [];
  const shown: unknown[] = [];
  call.failureData = { results: shown };
  let size = 0;
  try {
    admit(steps, limits, call);
    const runner = new StepRunner(context, call);
    await runner.listen(steps);
    for (const [position, step] of steps.entries()) {
      call.waitingFor = `step ${position + 1}, ${labelOf(step)}`;
      call.onProgress?.({ progress: position, total: steps.length, message: labelOf(step) });
      const outcome = await runner.run(step, () => awaitedFrom(steps, position + 1));
      if (outcome.failure !== undefined) {
        throw new HostError(errorKindOf(outcome.failure), describeFailure(outcome.failure));
      }
      size += JSON.stringify(outcome.result).length;
      const fits = size <= limits.message_size;
      if (!fits && returnsAll) {
        const cause = `the results have passed ${limits.message_size} characters (limits.message_size)`;
        throw new HostError("failed", `${call.waitingFor}: it has run, but ${cause}: ask for less in one batch`);
      }
      const source = kindOf(step).source?.(step) ?? channelOf(step);
      shown.push(fits && (source === undefined || maySee?.(source) !== false) ? outcome.result : null);
      results[returnsAll ? position : 0] = outcome.result;
    }
    return results;
  } finally {
    context.service.close();
  }
}

function admit(steps: readonly Step[], limits: Limits, call: Call): void {
  let depth = 1;
  for (let outer = call.outer; outer !== undefined; outer = outer.outer) if (running.has(outer)) depth++;
  if (depth > limits.step_depth) {
    throw new HostError("bad-arguments", `steps nest deeper than ${limits.step_depth} levels (limits.step_depth)`);
  }
  const total = (begun.get(call.outermost) ?? 0) + steps.length;
  if (total > limits.steps) {
    const cause = `that makes ${total} steps in one call, and the limit is ${limits.steps} (limits.steps)`;
    throw new HostError("bad-arguments", `${cause}: split them over several calls`);
  }
  begun.set(call.outermost, total);
  running.add(call);
}
