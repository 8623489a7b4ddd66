import type { Trial } from "./trial.ts";

export type Status = "pass" | "warn" | "fail" | "skip";

/** One thing that the specification asks of a server. */
export interface Check {
  /** Such as `frames/split`. */
  id: string;
  /** What a conforming server does. */
  title: string;
  /** Where the specification says so. */
  spec: string;
  /** Earlier checks that must not have failed, or this one would only repeat their finding. */
  needs?: string[];
  /** Returns, perhaps with a note, when the server passes. Otherwise it throws a `Finding`. */
  run(trial: Trial): Promise<string | void> | string | void;
}

/** How one check came out. */
export interface Outcome extends Pick<Check, "id" | "title" | "spec"> {
  status: Status;
  /** The cause of a failure or a warning, the reason for a skip, or a note on a pass. */
  detail?: string;
}

/** Ends a check: `fail` for a broken MUST, `warn` for a broken SHOULD, `skip` where there is nothing to judge. */
export class Finding extends Error {
  readonly status: Exclude<Status, "pass">;

  constructor(status: Exclude<Status, "pass">, detail: string) {
    super(detail);
    this.status = status;
  }
}

export function fail(cause: string): never {
  throw new Finding("fail", cause);
}

export function warn(cause: string): never {
  throw new Finding("warn", cause);
}

export function skip(reason: string): never {
  throw new Finding("skip", reason);
}
