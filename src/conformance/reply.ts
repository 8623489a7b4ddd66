import { PROTOCOL } from "../gabp/messages.ts";
import { isObject, type JsonObject } from "../text/json.ts";
import { quote } from "../text/wording.ts";
import { fail, warn } from "./finding.ts";

/** What became of a request. `whole` is the error as JSON, and `garbled` means bytes that are no message. */
export type Reply =
  | { kind: "result"; result: unknown }
  | { kind: "error"; code: unknown; message: string; whole: string }
  | { kind: "silent" | "closed" | "garbled"; cause: string };

/** The registry's codes for a bad type, a missing field and a bad value, which may stand in for a broader one. */
export const FINER_CODES: readonly number[] = [-32201, -32202, -32203];

/** A request that is valid, unless the caller changes it. */
export function request(method: string, params: JsonObject = {}): JsonObject & { id: string } {
  return { v: PROTOCOL, id: crypto.randomUUID(), type: "request", method, params };
}

/** Reads a response leniently, so that a fault of its envelope is found once and not by every check. */
export function replyIn({ result, error }: JsonObject): Reply {
  if (error === undefined || error === null) return { kind: "result", result };
  const { code, message } = isObject(error) ? error : { code: undefined, message: error };
  return { kind: "error", code, message: typeof message === "string" ? message : "", whole: JSON.stringify(error) };
}

export function isResponse(reply: Reply): reply is Reply & { kind: "result" | "error" } {
  return reply.kind === "result" || reply.kind === "error";
}

export function hasCode(reply: Reply, ...codes: number[]): boolean {
  return reply.kind === "error" && codes.includes(Number(reply.code));
}

/** Words that follow the request's name: `got error -32601 "No such method"`. */
export function describe(reply: Reply): string {
  if (reply.kind === "result") return "got a result";
  return reply.kind === "error" ? `got error ${quote(reply.code, 20)} ${quote(reply.message, 160)}` : reply.cause;
}

/** The result of a request that must succeed. `what` names the request. */
export function resultOf(reply: Reply, what: string): unknown {
  return reply.kind === "result" ? reply.result : fail(`${what} ${describe(reply)}`);
}

/**
 * Judges the reply to a request that must not be served. The first of `codes` is the one to use. The specification
 * binds a server to the codes of its section 6, and only registers the others.
 */
export function expectRefusal(reply: Reply, what: string, codes: number[], isBinding: boolean): void {
  if (hasCode(reply, ...codes)) return;
  const finding = `${what} ${describe(reply)}: expected error ${codes[0]}`;
  const isWrong = reply.kind === "result" || reply.kind === "garbled" || (reply.kind === "error" && isBinding);
  (isWrong ? fail : warn)(finding);
}
