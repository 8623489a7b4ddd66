import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import type { ResourceContent, Service } from "../service/service.ts";
import { Waiters } from "../service/waiters.ts";
import type { JsonObject } from "../text/json.ts";
import { milliseconds } from "../text/units.ts";
import { duration, quote } from "../text/wording.ts";
import type { Judge } from "./judge.ts";
import type { GroupReader } from "./patterns.ts";
import { notReadOnly } from "./problems.ts";
import type { Step, StepFailure, StepVerdict } from "./step.ts";

const FIRST_PAUSE_MS = 20;
const LONGEST_PAUSE_MS = 250;
/** Another try would get the same answer. */
const LASTING = ["bad-arguments", "denied", "outside"];

/** A `call` or a `read` with its placeholders filled in. */
export interface Request {
  step: Step;
  /** The tool, or the URI. */
  name: string;
  args?: JsonObject;
  judge: Judge;
  error?: GroupReader;
}

export interface RequestContext {
  service: Service;
  /** Says how a result fails `looks_like`. `isLastTry` is false while `within` leaves time for another. */
  compareScreen?(step: Step, result: unknown, isLastTry: boolean): Promise<StepFailure | undefined>;
}

/** Runs a `call` or a `read`: once, or with `within` until it holds. */
export async function runRequest(request: Request, context: RequestContext, call: Call): Promise<StepVerdict> {
  const { step } = request;
  if (step.within === undefined) return await tryOnce(request, context, call, true);
  if (step.call !== undefined) {
    const { tags } = await call.withInner((inner) => context.service.tools.get(request.name, inner));
    if (!tags?.includes("read-only")) throw new HostError("bad-arguments", notReadOnly(request.name));
  }
  const within = milliseconds(step.within);
  const deadline = performance.now() + within;
  for (let tries = 1, pause = FIRST_PAUSE_MS;; tries++, pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    const isLastTry = performance.now() >= deadline;
    const verdict = await tryOnce(request, context, call, isLastTry);
    if (verdict.failure === undefined || LASTING.includes(verdict.failure.error.kind)) return verdict;
    if (isLastTry) {
      const { kind, message } = verdict.failure.error;
      const error = new HostError(
        kind,
        `${message} (after ${tries} ${tries === 1 ? "try" : "tries"} in ${duration(within)})`,
      );
      return { ...verdict, failure: { ...verdict.failure, error } };
    }
    await sleep(Math.min(pause, deadline - performance.now()), call);
  }
}

export function sleep(milliseconds: number, outer: Call): Promise<unknown> {
  return outer.withInner((call) => new Waiters().wait(call, Math.max(0, Math.ceil(milliseconds))));
}

async function tryOnce(
  request: Request,
  context: RequestContext,
  call: Call,
  isLastTry: boolean,
): Promise<StepVerdict> {
  const { step, judge } = request;
  let result: unknown;
  try {
    result = await send(request, context, call) ?? null;
  } catch (thrown) {
    call.throwIfCancelled();
    if (!(thrown instanceof HostError)) throw thrown;
    return verdictOnError(request, thrown);
  }
  if (step.error !== undefined) {
    const cause = `expected an error that matches ${quote(step.error)}, but it succeeded`;
    return { result, failure: { error: new HostError("failed", cause) } };
  }
  const failure = judge(result, isLastTry);
  if (failure !== undefined || step.looks_like === undefined) return { result, failure };
  return { result, failure: await context.compareScreen!(step, result, isLastTry) };
}

function send({ step, name, args }: Request, { service }: RequestContext, outer: Call): Promise<unknown> {
  return outer.withInner((call) =>
    step.call === undefined
      ? service.resources.read(name, call).then(resultOfContent)
      : service.tools.call(name, args!, call)
  );
}

/** Content in the shape that a tool would give it. */
export function resultOfContent({ content, mimeType, encoding }: ResourceContent): unknown {
  if (typeof content !== "string") return content;
  return encoding === "base64" ? { mimeType, data: content } : { text: content };
}

function verdictOnError({ step, name, error: expected }: Request, { kind, message }: HostError): StepVerdict {
  // The step's label has said this already.
  const cause = message.replace(`Cannot ${step.call === undefined ? "read" : "call"} ${quote(name)}: `, "");
  if (expected === undefined) return { failure: { error: new HostError(kind, cause) } };
  if (expected(cause) ?? expected(message)) return { result: { error: cause } };
  const complaint = `expected an error that matches ${quote(step.error)}, got another: ${cause}`;
  return { failure: { error: new HostError(kind, complaint) } };
}
