import type { Arguments } from "../../service/call.ts";
import { HostError } from "../../service/host_error.ts";
import { isObject, type JsonObject, own } from "../../text/json.ts";
import { isPlaceholder, parseTemplate } from "../../text/template.ts";
import { quote } from "../../text/wording.ts";
import { bindTemplate, commandEscape, type Escape, fill, jsonEscape, jsonFiller, refusal } from "../fill.ts";
import type { FileVariables } from "../variables.ts";

/** `websocket`, as a manifest writes it. */
export interface WebSocketMessage {
  url: string;
  headers?: Record<string, string>;
  json?: unknown;
  text?: string;
  id_key?: string;
  forbid?: string;
}

/** Whether an argument is all of this value. */
export function isWholeArgument(value: unknown): boolean {
  const parts = typeof value === "string" ? parseTemplate(value) : [];
  return parts.length === 1 && isPlaceholder(parts[0]);
}

/** Fills a message in, before any connection is made. Its id comes later. */
type Writer = (args: Arguments) => (id: number) => string;

export function messageWriter(message: WebSocketMessage, variables: FileVariables): Writer {
  return message.text === undefined ? jsonWriter(message, variables) : textWriter(message, variables);
}

function jsonWriter({ json, id_key }: WebSocketMessage, variables: FileVariables): Writer {
  const [valueFor, idPath] = [jsonFiller(json, variables), id_key?.split(".")];
  return (args) => {
    const value = valueFor(args) ?? null;
    if (idPath === undefined) return () => JSON.stringify(value);
    if (isObject(value)) return (id) => JSON.stringify(withPart(value, idPath, id));
    throw new HostError("bad-arguments", `the message must be an object, to carry ${quote(idPath.join("."))}`);
  };
}

function withPart(whole: unknown, [key, ...rest]: string[], part: unknown): JsonObject {
  const object = isObject(whole) ? whole : {};
  return { ...object, [key]: rest.length === 0 ? part : withPart(own(object, key), rest, part) };
}

function textWriter({ text = "", forbid = "" }: WebSocketMessage, variables: FileVariables): Writer {
  const template = bindTemplate(text, variables);
  const isJson = typeof template[0] === "string" && /^\s*(\{\s*"|\[\s*["[{]|\d+\[")/.test(template[0]);
  const escape: Escape = isJson || isWholeArgument(text)
    ? (value, placeholder) => {
      const character = [...forbid].find((each) => value.includes(each));
      if (character) throw refusal(placeholder, `must not hold the character ${character} (websocket.forbid)`);
      return isJson ? jsonEscape(value, placeholder) : value;
    }
    : commandEscape("websocket.forbid", forbid);
  return (args) => {
    const filled = fill(template, args, escape);
    return () => filled;
  };
}
