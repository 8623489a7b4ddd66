import { Buffer } from "node:buffer";
import type { ChannelEvent } from "../service/service.ts";
import { isObject, type JsonObject, parseExactJson, plainMembersOf, textNestsDeeperThan } from "../text/json.ts";
import { jsonOf } from "../text/json_text.ts";
import { messageOf, quote } from "../text/wording.ts";
import { ErrorCode, GabpError } from "./error_codes.ts";
import { encodeFrame } from "./framing.ts";

export const PROTOCOL = "gabp/1";
/** The id of an error that answers no request that we could name. */
export const NO_ID = "00000000-0000-0000-0000-000000000000";

const NEEDS_NO_ESCAPE = /^[\w-]*$/;
const utf8 = new TextDecoder();
const strictUtf8 = new TextDecoder("utf-8", { fatal: true });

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
    // The strict decoder is three times as slow, so it only tells a replacement from a real U+FFFD.
    const text = utf8.decode(body);
    if (textNestsDeeperThan(text, deepest)) {
      const { id } = plainMembersOf(text);
      return invalid(typeof id === "string" ? id : NO_ID, `it nests deeper than ${deepest} levels (limits.json_depth)`);
    }
    message = parseExactJson(text.includes("\ufffd") ? strictUtf8.decode(body) : text);
  } catch (error) {
    // The parser's message would quote the body, which may hold a token.
    const cause = error instanceof SyntaxError
      ? `JSON${/ at position \d+/.exec(messageOf(error))?.[0] ?? ""}`
      : "UTF-8";
    return { id: NO_ID, error: new GabpError(ErrorCode.notJson, `The message is not valid ${cause}`) };
  }
  if (!isObject(message)) return invalid(NO_ID, "a message must be a JSON object");
  const { v, id, type, method, params } = message;
  const replyId = typeof id === "string" ? id : NO_ID;
  if (v !== PROTOCOL) {
    return {
      id: replyId,
      error: new GabpError(ErrorCode.wrongVersion, `"v" must be "${PROTOCOL}", got ${quote(v, 40)}`),
    };
  }
  if (typeof id !== "string") return invalid(NO_ID, `"id" must be a UUID in a string, got ${quote(id, 40)}`);
  if (type !== "request") return invalid(id, `"type" must be "request", got ${quote(type, 40)}`);
  if (typeof method !== "string") return invalid(id, `"method" must be a string, got ${quote(method, 40)}`);
  if ((message.result ?? message.error ?? message.channel ?? message.seq ?? message.payload ?? null) !== null) {
    return invalid(id, `a request must not have "result", "error", "channel", "seq" or "payload"`);
  }
  if (params === undefined || params === null) return { id, method, params: {} };
  if (isObject(params)) return { id, method, params };
  return { id, error: new GabpError(ErrorCode.badParams, `"params" must be an object, got ${quote(params, 40)}`) };
}

export function resultJson(id: string, result: unknown): string {
  // For a UUID, the pattern takes a third of the time of `JSON.stringify`.
  const idJson = NEEDS_NO_ESCAPE.test(id) ? `"${id}"` : JSON.stringify(id);
  return `{"v":"${PROTOCOL}","id":${idJson},"type":"response","result":${jsonOf(result)}}`;
}

export function errorFrame(id: string, { code, message, data }: GabpError): string {
  return encodeFrame(JSON.stringify({ v: PROTOCOL, id, type: "response", error: { code, message, data } }));
}

const EVENT_START = `{"v":"${PROTOCOL}","id":"`;
let last: { event: ChannelEvent; frame: string } | undefined;

/** An event's frame. Subscribers get an event one after the other, so all but the first share its text. */
export function eventFrame(event: ChannelEvent): string {
  if (last?.event !== event) {
    const { channel, seq } = event;
    const payloadJson = event.json ?? jsonOf(event.payload);
    // A channel's name is ASCII, and needs no escapes.
    const head = `${EVENT_START}${crypto.randomUUID()}","type":"event","channel":"${channel}","seq":${seq},"payload":`;
    const frame = encodeFrame(`${head}${payloadJson}}`, head.length + Buffer.byteLength(payloadJson) + 1);
    last = { event, frame };
  }
  return last.frame;
}

function invalid(id: string, cause: string): Refusal {
  return { id, error: new GabpError(ErrorCode.invalidRequest, `Not a valid request: ${cause}`) };
}
