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
  /** A step, or the game's start before the first or its stop after the last, or the scenario as a whole. */
  step: { number: number; label: string } | "start" | "stop" | "all";
  /** Those of a scenario. */
  file?: string;
  line?: number;
  includedFrom?: string[];
}

const STAGES = { start: "before the first step,", stop: "after the last step,", all: "as a whole," };

/** `chat.test.toml:9: step 2, chat/say: expected …`. */
export function describeFailure({ place: { step, file, line, includedFrom }, message }: Failure): string {
  const where = typeof step === "string" ? STAGES[step] : `step ${step.number}, ${step.label}:`;
  const start = file === undefined ? "" : `${file}${line === undefined ? "" : `:${line}`}: `;
  return `${start}${where} ${message}${inclusionNote(includedFrom)}`;
}

/** Ends a message about a step of an included file. */
export function inclusionNote(includedFrom: string[] = []): string {
  return includedFrom.length === 0 ? "" : ` (included from ${includedFrom.join(", ")})`;
}

/** Whether another try would get the same answer. */
export function isLasting({ kind }: Complaint): boolean {
  return kind === "bad-arguments" || kind === "denied" || kind === "outside";
}

/** The kind of error that a call ends in when one of its steps fails. */
export function errorKindOf({ kind }: Complaint): FailureKind {
  return kind === "mismatch" || kind === "exit" || kind === "attention" ? "failed" : kind;
}
