import type { FailureKind } from "../service/host_error.ts";

/** The error codes of GABP that we use. */
export const ErrorCode = {
  notJson: -32700,
  invalidRequest: -32600,
  noMethod: -32601,
  badParams: -32602,
  internal: -32603,
  helloRequired: -32100,
  wrongToken: -32101,
  denied: -32103,
  wrongVersion: -32200,
  noResource: -32300,
  resourceOutside: -32301,
  noTool: -32400,
  unavailable: -32401,
  failed: -32402,
  timeout: -32403,
  subscriberBehind: -32503,
} as const;

/** The code for each of the host's failures. GABP has none for a call that was cancelled or withheld. */
export const FAILURE_CODES: Readonly<Record<FailureKind, number>> = {
  "bad-arguments": ErrorCode.badParams,
  "denied": ErrorCode.denied,
  "no-resource": ErrorCode.noResource,
  "outside": ErrorCode.resourceOutside,
  "no-tool": ErrorCode.noTool,
  "unavailable": ErrorCode.unavailable,
  "failed": ErrorCode.failed,
  "timeout": ErrorCode.timeout,
  "cancelled": ErrorCode.unavailable,
  "withheld": ErrorCode.unavailable,
  "internal": ErrorCode.internal,
};

/** A GABP error, on its way to a client or back from a server. */
export class GabpError extends Error {
  override readonly name = "GabpError";
  readonly code: number;
  readonly data?: unknown;

  constructor(code: number, message: string, data?: unknown) {
    super(message);
    this.code = code;
    this.data = data;
  }
}
