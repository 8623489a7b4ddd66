import type { Identity } from "./access.ts";
import type { FailureKind } from "./host_error.ts";

/** A client at the door: by which protocol it came, and from where. */
export interface Visitor {
  via: "gabp" | "mcp";
  peer: string;
  /** What the client calls itself. */
  client?: string;
}

/** What a client can do that leaves a record. */
export type Operation =
  | "connection"
  | "call"
  | "task"
  | "read"
  | "prompt"
  | "state/get"
  | "state/set"
  | "attention/ack";

/** One line of the audit trail. It holds sizes instead of arguments, results and messages, which may hold secrets. */
export interface AuditRecord extends Visitor {
  time: string;
  /** Null for a client whose token was refused. */
  who: Identity["name"] | null;
  roles?: string[];
  what: Operation;
  name?: string;
  outcome: "ok" | "unauthenticated" | "withheld" | FailureKind;
  durationMs: number;
  requestBytes?: number;
  responseBytes?: number;
}
