import { Buffer } from "node:buffer";
import type { ChannelEvent } from "../host/service.ts";
import { isObject, type JsonObject, nestsDeeperThan, parseExactJson } from "../text/json.ts";
import { messageOf, quote } from "../text/wording.ts";
import { ErrorCode, GabpError } from "./error_codes.ts";
import { encodeFrame } from "./framing.ts";

export const PROTOCOL = "gabp/1";
/** The id of an error that answers no request that we could name. */
export const NO_ID = "00000000-0000-0000-0000-000000000000";

const NOT_IN_REQUESTS = ["result", "error", "channel", "seq", "payload"];
const utf8 = new TextDecoder("utf-8", { fatal: true });

export interface Request {
  id: string;
  method: string;
  params: JsonObject;
}

/** A message that is not a request that we can serve, and the id to say so under. */
export interface Refusal {
  id: string;
  error: GabpError;
}

/** Reads a frame's body. It never throws. */
export function parseRequest(body: Uint8Array, deepest: number): Request | Refusal {
  let message: unknown;
  try {
    message = parseExactJson(utf8.decode(body));
  } catch (error) {
    if (error instanceof RangeError) return invalid(NO_ID, tooDeep(deepest));
    // The parser's message would quote the body, which may hold a token.
    const cause = error instanceof SyntaxError
      ? `JSON${/ at position \d+/.exec(messageOf(error))?.[0] ?? ""}`
      : "UTF-8";
    return { id: NO_ID, error: new GabpError(ErrorCode.notJson, `The message is not valid ${cause}`) };
  }
  if (!isObject(message)) return invalid(NO_ID, "a message must be a JSON object");
  const { v, id, type, method, params } = message;
  const replyId = typeof id === "string" ? id : NO_ID;
  if (body.length > 2 * deepest && nestsDeeperThan(message, deepest)) {
    return invalid(replyId, tooDeep(deepest));
  }
  if (v !== PROTOCOL) {
    return {
      id: replyId,
      error: new GabpError(ErrorCode.wrongVersion, `"v" must be "${PROTOCOL}", got ${quote(v, 40)}`),
    };
  }
  if (typeof id !== "string") return invalid(NO_ID, `"id" must be a UUID in a string, got ${quote(id, 40)}`);
  if (type !== "request") return invalid(id, `"type" must be "request", got ${quote(type, 40)}`);
  if (typeof method !== "string") return invalid(id, `"method" must be a string, got ${quote(method, 40)}`);
  const stray = NOT_IN_REQUESTS.find((key) => (message[key] ?? null) !== null);
  if (stray !== undefined) return invalid(id, `a request must not have "${stray}"`);
  if (params === undefined || params === null) return { id, method, params: {} };
  if (isObject(params)) return { id, method, params };
  return { id, error: new GabpError(ErrorCode.badParams, `"params" must be an object, got ${quote(params, 40)}`) };
}

export function resultJson(id: string, result: unknown): string {
  return `{"v":"${PROTOCOL}","id":${JSON.stringify(id)},"type":"response","result":${
    JSON.stringify(result) ?? "null"
  }}`;
}

export function errorFrame(id: string, { code, message }: GabpError): string {
  return encodeFrame(JSON.stringify({ v: PROTOCOL, id, type: "response", error: { code, message } }));
}

let last: { event: ChannelEvent; frame: string } | undefined;

/** An event's frame. Subscribers get an event one after the other, so all but the first share its text. */
export function eventFrame(event: ChannelEvent): string {
  if (last?.event !== event) {
    const { channel, seq, payload, payloadJson = JSON.stringify(payload) ?? "null" } = event;
    // A channel's name is ASCII, and needs no escapes.
    const head =
      `{"v":"${PROTOCOL}","id":"${crypto.randomUUID()}","type":"event","channel":"${channel}","seq":${seq},"payload":`;
    last = { event, frame: encodeFrame(`${head}${payloadJson}}`, head.length + Buffer.byteLength(payloadJson) + 1) };
  }
  return last.frame;
}

function tooDeep(deepest: number): string {
  return `it nests deeper than ${deepest} levels (limits.json_depth)`;
}

function invalid(id: string, cause: string): Refusal {
  return { id, error: new GabpError(ErrorCode.invalidRequest, `Not a valid request: ${cause}`) };
}
