export type Status = "pass" | "warn" | "fail" | "skip";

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
