import { type ClientCapabilities, type InputRequest, isSpecType } from "@modelcontextprotocol/server";
import { createChecker } from "../schema/checker.ts";
import type { JsonSchema } from "../schema/json_schema.ts";
import { describeViolations } from "../schema/violations.ts";
import type { Question } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { isObject } from "../text/json.ts";

/** The MCP request for a question. Throws if it is malformed, or if this client cannot answer it. */
export function requestFor(question: Question, capabilities: ClientCapabilities = {}): InputRequest {
  const { kind, params } = question;
  const lacking = lack(question, capabilities);
  if (lacking !== undefined) throw new HostError("unavailable", `this MCP client does not support ${lacking}`);
  if (kind === "elicitation" && isSpecType.ElicitRequestParams(params)) {
    return { method: "elicitation/create", params } as InputRequest;
  }
  if (kind === "sampling" && isSpecType.CreateMessageRequestParams(params)) {
    return { method: "sampling/createMessage", params } as InputRequest;
  }
  const needs = kind === "sampling" ? `"messages" and "maxTokens"` : `"message" and a flat "requestedSchema"`;
  throw new HostError("bad-arguments", `the params are not those of an MCP ${kind} request, which needs ${needs}`);
}

/** The client's answer. Throws if it is not one to this question, so that the game gets only what it asked for. */
export function checkedAnswer({ kind, params }: Question, answer: unknown): unknown {
  const isShaped = kind === "sampling" ? isSpecType.CreateMessageResultWithTools : isSpecType.ElicitResult;
  if (!isShaped(answer) || !isObject(answer)) throw new HostError("failed", `the client's answer is no ${kind} result`);
  if (answer.action !== "accept" || params.requestedSchema === undefined) return answer;
  const violations = createChecker(params.requestedSchema as JsonSchema)(answer.content ?? {});
  if (violations.length === 0) return answer;
  throw new HostError("failed", `the user's answer does not fit: ${describeViolations(violations, "field")}`);
}

function lack({ kind, params }: Question, { elicitation, sampling }: ClientCapabilities): string | undefined {
  if (kind === "sampling") {
    if (sampling === undefined) return "sampling";
    return (params.tools ?? params.toolChoice) !== undefined && !sampling.tools ? "sampling with tools" : undefined;
  }
  if (elicitation === undefined) return "elicitation";
  if (params.mode === "url") return elicitation.url ? undefined : "elicitation by URL";
  // A client that names no mode means forms.
  return elicitation.form || !elicitation.url ? undefined : "elicitation by form";
}
