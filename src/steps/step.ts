// A step as it is written, and what becomes of it.
import type { Path } from "../schema/violations.ts";
import type { HostError } from "../service/host_error.ts";
import type { JsonObject } from "../text/json.ts";
import type { Duration } from "../text/units.ts";

/**
 * One of `call`, `read`, `wait`, `log` and `sleep`, with what must hold of it. Placeholders are filled in the string
 * values of `args`, `read`, `expect` and `check`, and in the patterns `log` and `error`, where a value stays text.
 */
export interface Step {
  /** The name under which later steps find its result. */
  id?: string;
  call?: string;
  args?: JsonObject;
  /** A resource's URI. The result is its content: a JSON value, `{text}`, or `{mimeType, data}`. */
  read?: string;
  /** A channel. The result is the event's payload. */
  wait?: string;
  /** A pattern for a line of the game's output. The result is `{stream, text}` and the named groups. */
  log?: string;
  sleep?: Duration;
  /** The result has these values. An object may have more keys, and a list must have as many items. */
  expect?: unknown;
  /** Paths in the result, each with a JSON Schema for its value. */
  check?: JsonObject;
  /** A pattern. The step must fail, with a message that matches. */
  error?: string;
  within?: Duration;
  looks_like?: string;
  tolerance?: number;
}

/** One place where a result is not what `expect` says. `actual` is `undefined` where the result has nothing. */
export interface Difference {
  path: Path;
  expected: unknown;
  actual: unknown;
}

/** Why a step did not hold. */
export interface StepFailure {
  /** Its message follows the step's number and label: `expected "name" to be "Server", got "Ada"`. */
  error: HostError;
  /** Where `expect` was not met: all of it, with its placeholders filled in, and the places that differ. */
  expected?: unknown;
  differences?: Difference[];
}

/** What a step did and got. Without a failure, it holds. */
export interface StepVerdict {
  /** A call's arguments, as they were sent. */
  args?: JsonObject;
  /** For a failed `wait`, the last event that did not meet it. */
  result?: unknown;
  failure?: StepFailure;
}

export interface StepOutcome extends StepVerdict {
  /** From 1. */
  number: number;
  /** `chat/say`, `wait chat/message`, `sleep 1s`. */
  label: string;
  status: "passed" | "failed" | "skipped";
  milliseconds: number;
}
