import type { Call } from "../service/call.ts";
import { type CallNotes, notesOf } from "../service/call_notes.ts";
import { HostError } from "../service/host_error.ts";
import type { Service } from "../service/service.ts";
import { shortfallIn, type Traits } from "../service/traits.ts";
import { isObject } from "../text/json.ts";
import { milliseconds } from "../text/units.ts";
import { duration, quote } from "../text/wording.ts";
import { type Complaint, isLasting } from "./failure.ts";
import { Stopwatch } from "./game_time.ts";
import type { Judge } from "./judge.ts";
import { afterOvertime } from "./overtime.ts";
import type { GroupReader } from "./patterns.ts";
import { namesKey, type Step, type StepVerdict } from "./step.ts";
import type { StepRequest } from "./step_kind.ts";

const FIRST_PAUSE_MS = 20;
const LONGEST_PAUSE_MS = 250;

/** A step's request, with what must hold of the answer. */
export interface Attempt {
  request: StepRequest;
  step: Step;
  judge: Judge;
  error?: GroupReader;
}

export interface RequestContext {
  service: Service;
  /** If set, a result that tells of its tool's failure does not fail the step, whose verdict has the `shortfall`. */
  bearsShortfalls?: boolean;
  /** Says how a result fails `looks_like`. */
  compareScreen?(step: Step, result: unknown, moment: Moment): Promise<Complaint | undefined>;
}

/** When a try is made. */
export interface Moment {
  /** False while `within` leaves time for another. */
  isLastTry: boolean;
  /** How much of `within` has passed. */
  waitedMs?: number;
}

/** Asks once, or with `within` until the step holds. */
export async function runRequest(attempt: Attempt, context: RequestContext, call: Call): Promise<StepVerdict> {
  const { step } = attempt;
  if (step.within === undefined) return await tryOnce(attempt, context, call, { isLastTry: true });
  const within = milliseconds(step.within);
  return await Stopwatch.during(context.service, call, async (stopwatch) => {
    for (let tries = 1, pause = FIRST_PAUSE_MS;; tries++, pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
      const left = await stopwatch.left(within);
      const isLastTry = left === 0;
      const verdict = await tryOnce(attempt, context, call, { isLastTry, waitedMs: within - left });
      const { failure, shortfall } = verdict;
      if (failure === undefined ? shortfall === undefined : isLasting(failure)) return verdict;
      if (isLastTry) {
        const effort = `after ${tries} ${tries === 1 ? "try" : "tries"} in ${duration(within)}`;
        return { ...verdict, failure: failure && { ...failure, message: `${failure.message} (${effort})` } };
      }
      await stopwatch.pass(Math.min(pause, await stopwatch.left(within)));
    }
  });
}

async function tryOnce(
  attempt: Attempt,
  context: RequestContext,
  call: Call,
  moment: Moment,
): Promise<StepVerdict> {
  const { request, step } = attempt;
  let result: unknown;
  let notes!: CallNotes;
  try {
    result = await call.withInner((inner) => {
      notes = notesOf(inner);
      return request.send(inner);
    }) ?? null;
  } catch (thrown) {
    call.throwIfCancelled();
    if (!(thrown instanceof HostError)) throw thrown;
    return { ...verdictOnError(attempt, thrown), isBeyondRole: notes.isBeyondRole };
  }
  if (step.error !== undefined) {
    const message = `expected an error that matches ${quote(step.error)}, but it succeeded`;
    return { result, isBeyondRole: notes.isBeyondRole, failure: { kind: "mismatch", message } };
  }
  const traits = isObject(result) ? await request.traits?.(call) : undefined;
  const verdict = await verdictOn(result, { attempt, notes, traits, moment }, context);
  const later = verdict.failure && traits?.isInput && await afterOvertime(result, step, context.service, call);
  return later ? await verdictOn(later, { attempt, notes, traits, moment }, context) : verdict;
}

/** One try of a request, but for its result. */
interface Try {
  attempt: Attempt;
  notes: CallNotes;
  traits?: Traits;
  moment: Moment;
}

async function verdictOn(
  result: unknown,
  { attempt, notes, traits, moment }: Try,
  context: RequestContext,
): Promise<StepVerdict> {
  const [{ step, judge }, { isBeyondRole }, { isLastTry }] = [attempt, notes, moment];
  if (context.bearsShortfalls) {
    const found = notes.shortfall ?? shortfallIn(result, traits?.success);
    const shortfall = found && !namesKey(step, found.key) ? found : undefined;
    return { result, isBeyondRole, shortfall, failure: judge(result, isLastTry) };
  }
  const failure = judge(result, isLastTry, traits?.success);
  if (failure !== undefined || step.looks_like === undefined) return { result, failure };
  return { result, failure: await context.compareScreen!(step, result, moment) };
}

function verdictOnError({ request, step, error: expected }: Attempt, { kind, message }: HostError): StepVerdict {
  // The step's label has said this already.
  const cause = message.replace(`Cannot ${request.verb} ${quote(request.name)}: `, "");
  if (step.may_fail && (kind === "failed" || kind === "bad-arguments")) return { result: { error: cause } };
  if (expected === undefined) return { failure: { kind, message: cause } };
  if (expected(cause) ?? expected(message)) return { result: { error: cause } };
  return { failure: { kind, message: `expected an error that matches ${quote(step.error)}, got another: ${cause}` } };
}
