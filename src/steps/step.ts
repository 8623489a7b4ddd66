// A step as it is written, and what becomes of it.
import type { Path } from "../schema/violations.ts";
import type { CallNotes } from "../service/call_notes.ts";
import { isObject, type JsonObject } from "../text/json.ts";
import type { Duration } from "../text/units.ts";
import type { Complaint, Failure } from "./failure.ts";

/**
 * What all kinds of step share. Each kind types its own keys. Placeholders are filled in the string values of `expect`
 * and `check`, and in the pattern `error`, where a value stays text.
 */
export interface Step {
  /** The name under which later steps find its result. */
  id?: string;
  /** Others look at these two as well: a circle of `steps` tools is one of calls, and a report shows arguments. */
  call?: string;
  args?: JsonObject;
  /** And at these, for the steps inside a step. */
  repeat?: Step[];
  until?: Step;
  /** The result has these values. An object may have more keys, and a list must have as many items. */
  expect?: unknown;
  /** Paths in the result, each with a JSON Schema for its value. */
  check?: JsonObject;
  /** A pattern. The step must fail, with a message that matches. */
  error?: string;
  /** The tool may refuse the call. If it answers, the rest of the step applies. */
  may_fail?: boolean;
  within?: Duration;
  looks_like?: string;
  tolerance?: number;
  threshold?: number;
  /** Added when a scenario is loaded, to each step but those that its own file lists at the top. */
  source?: StepSource;
}

/** Where a step is written. */
export interface StepSource {
  /** That of its file, from which it names pictures. */
  folder: string;
  file: string;
  line: number;
  /** The way to it in the file's `steps`. */
  path: Path;
  /** The `include` steps that led here, each as `file:line`, the nearest first. */
  includedFrom: string[];
}

/** Whether a step's `expect` or `check` speaks of a key. The step then has the last word on its value. */
export function namesKey({ expect, check }: Step, key: string): boolean {
  const names = (value: unknown): boolean =>
    Array.isArray(value)
      ? value.some(names)
      : isObject(value) && Object.entries(value).some(([path, it]) => path.split(".").includes(key) || names(it));
  return names(expect) || names(check);
}

/** What a step did and got. Without a failure, it holds. */
export interface StepVerdict extends Pick<CallNotes, "shortfall" | "isBeyondRole"> {
  /** A call's arguments, as they were sent, but with an image's file in place of its bytes. */
  args?: JsonObject;
  /** For a failed `wait`, the last event that did not meet it. */
  result?: unknown;
  failure?: Complaint;
  /** For a `repeat`: how often its steps were begun, and the step inside it that has failed. */
  rounds?: number;
  culprit?: Step;
}

export interface StepOutcome extends StepVerdict {
  /** From 1. */
  number: number;
  /** `chat/say`, `wait chat/message`, `sleep 1s`. */
  label: string;
  status: "passed" | "failed" | "skipped";
  milliseconds: number;
  failure?: Failure;
}
