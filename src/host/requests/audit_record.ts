import type { ClientOrigin, Identity, Rejection } from "../../service/gateway.ts";
import type { FailureKind } from "../../service/host_error.ts";

/** What a client can do that leaves a record. */
export type AuditedOperation =
  | "connection"
  | "request"
  | "call"
  | "task"
  | "read"
  | "prompt"
  | "state/get"
  | "state/set"
  | "attention/ack";

/** One line of the audit trail. It holds sizes instead of arguments, results and messages, which may hold secrets. */
export interface AuditRecord extends ClientOrigin {
  time: string;
  /** Null for a client whose token was refused. */
  who: Identity["name"] | null;
  roles?: string[];
  what: AuditedOperation;
  name?: string;
  /** For a call that another made: the name of the outermost. */
  within?: string;
  outcome: "ok" | Rejection | FailureKind;
  /** How many rejections before this one had no record, because they came too fast. */
  skipped?: number;
  durationMs: number;
  requestBytes?: number;
  responseBytes?: number;
}
