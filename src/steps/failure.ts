// Why a step or a scenario did not hold, and where.
import type { Path } from "../schema/violations.ts";
import type { FailureKind } from "../service/host_error.ts";

/** One place where a result is not what `expect` says. `actual` is `undefined` where the result has nothing. */
export interface Difference {
  path: Path;
  expected: unknown;
  actual: unknown;
}

/** A failure as it is known where it arises. */
export interface Complaint {
  /** A request's error; a result that is not as the step says; or an exit or attention that no step waited for. */
  kind: FailureKind | "mismatch" | "exit" | "attention";
  /** It follows the place: `expected "name" to be "Server", got "Ada"`. */
  message: string;
  /** Where `expect` was not met: all of it, with its placeholders filled in, and the places that differ. */
  expected?: unknown;
  differences?: Difference[];
}

export interface Failure extends Complaint {
  place: Place;
}

export interface Place {
  /** A step, or the game's start before the first or its stop after the last. */
  step: { number: number; label: string } | "start" | "stop";
  /** Those of a scenario. */
  file?: string;
  line?: number;
}

const STAGES = { start: "before the first step,", stop: "after the last step," };

/** `chat.test.toml:9: step 2, chat/say: expected …`. */
export function describeFailure({ place: { step, file, line }, message }: Failure): string {
  const where = typeof step === "string" ? STAGES[step] : `step ${step.number}, ${step.label}:`;
  return `${file === undefined ? "" : `${file}${line === undefined ? "" : `:${line}`}: `}${where} ${message}`;
}

/** The kind of error that a call ends in when one of its steps fails. */
export function errorKindOf({ kind }: Complaint): FailureKind {
  return kind === "mismatch" || kind === "exit" || kind === "attention" ? "failed" : kind;
}
