// The headers of an HTTP request or a WebSocket handshake.
import { Buffer } from "node:buffer";
import type { JsonSchema } from "../schema/json_schema.ts";
import type { Arguments } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { basicAuthorization, type Credentials } from "./credentials.ts";
import { type Escape, refusal, tableFiller } from "./fill.ts";
import type { FileVariables } from "./variables.ts";

export const HEADERS: JsonSchema = {
  description: "Request headers.",
  type: "object",
  propertyNames: { pattern: "^[\\w!#$%&'*+.^`|~-]+$", "x-expected": "a header name, without spaces or a colon" },
  additionalProperties: { type: "string" },
};

const headerValue: Escape = (text, placeholder) => {
  if (/[^\P{Cc}\t]/u.test(text)) throw refusal(placeholder, "must not hold a line break or another control character");
  return text;
};

/** Prepares the headers, with the one that carries the credentials. */
export function headersFiller(
  request: { url: string; auth?: Credentials; headers?: Record<string, string> },
  variables: FileVariables,
): (args: Arguments) => Headers {
  const authorizationFor = basicAuthorization(request, variables);
  const entriesFor = tableFiller(request.headers, variables, headerValue);
  return (args) => {
    const headers = new Headers(authorizationFor && { authorization: authorizationFor(args) });
    for (const [name, value] of entriesFor(args)) {
      if (/[\r\n\0]/.test(value.trim())) {
        throw new HostError("failed", `the variable in header ${name} holds a line break`);
      }
      // A header is bytes, so text travels as its UTF-8.
      headers.set(name, Buffer.from(value).toString("latin1"));
    }
    return headers;
  };
}
