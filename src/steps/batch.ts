import type { Problem } from "../schema/problem.ts";
import { breather } from "../service/breather.ts";
import type { Call } from "../service/call.ts";
import type { LocalService } from "../service/gateway.ts";
import { HostError } from "../service/host_error.ts";
import type { Limits } from "../service/limits.ts";
import { PATTERN_KEYS } from "./kinds.ts";
import { allSteps } from "./nesting.ts";
import { agentPatterns, type PatternCompiler } from "./patterns.ts";
import { problemsByStep } from "./problems.ts";
import type { Step } from "./step.ts";
import { type CallContext, runWithinCall } from "./within_call.ts";

const MOST_PROBLEMS = 5;

export interface Batch extends Pick<CallContext, "pictures"> {
  steps: Step[];
}

/** Runs an agent's steps on a service with the agent's own rights, and closes that. */
export async function runBatch(
  { steps, pictures }: Batch,
  open: () => LocalService,
  limits: Limits,
  call: Call,
): Promise<unknown> {
  const written = allSteps(steps);
  const hasPatterns = written.some(({ step }) => ["check", ...PATTERN_KEYS].some((key) => key in step));
  const compile: PatternCompiler = hasPatterns ? await agentPatterns() : () => () => undefined;
  const breathe = breather(call);
  let problems: Problem[] = [];
  for (const found of written.length > limits.steps ? [] : problemsByStep(steps, { compile, isAgents: true })) {
    problems = problems.concat(found);
    if (problems.length >= MOST_PROBLEMS) break;
    await breathe();
  }
  if (problems.length > 0) {
    const messages = problems.slice(0, MOST_PROBLEMS).map(({ message }) => message);
    throw new HostError("bad-arguments", `${messages.join("; ")}. No step has been run`);
  }
  // A client that holds its own calls back cannot do so between two steps.
  call.heedsAttention = true;
  const context = { service: open(), compile, limits, pictures, isAgents: true, returnsAll: true };
  return { results: await runWithinCall(steps, context, call) };
}
