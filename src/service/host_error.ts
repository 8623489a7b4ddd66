import type { JsonObject } from "../text/json.ts";

/** Why a request failed. Each protocol has its own code for each of these. */
export type FailureKind =
  | "bad-arguments"
  | "denied"
  | "withheld"
  | "no-resource"
  | "outside"
  | "no-tool"
  | "unavailable"
  | "failed"
  | "timeout"
  | "cancelled"
  | "internal";

/** A failure that a client is told about. The message alone must say what to change, since some clients show no more. */
export class HostError extends Error {
  readonly kind: FailureKind;
  /** The game's last lines. They join the message only for a client that may read the log. */
  readonly gameOutput?: string;
  /** What the client gets besides the message, such as the results of the steps before the one that failed. */
  data?: JsonObject;

  constructor(kind: FailureKind, message: string, gameOutput?: string) {
    super(message);
    this.kind = kind;
    this.gameOutput = gameOutput;
  }
}

/** What each request still open gets when the host stops. */
export function hostIsStopping(): HostError {
  return new HostError("unavailable", "the host is stopping");
}
