import type { Arguments } from "../../host/call.ts";
import { HostError } from "../../host/host_error.ts";
import { isObject, type JsonObject, own } from "../../text/json.ts";
import { parseTemplate } from "../../text/template.ts";
import { quote } from "../../text/wording.ts";
import type { ActionContext, ActionRunner, Producer } from "../action.ts";
import { commandEscape, type Escape, fill, jsonEscape, jsonFiller, refusal } from "../fill.ts";
import { headersFiller } from "../headers.ts";
import { outputRunner } from "../output_runner.ts";
import { serverOf, urlFiller } from "../url.ts";
import { Connections } from "./connections.ts";
import { isWholeArgument, type WebSocketMessage } from "./kind.ts";

const OPENING_BRACKETS = [0x5b, 0x7b];

export const RUNNER: ActionRunner<{ websocket?: WebSocketMessage }> = outputRunner(
  ({ entry }, context) => websocketProducer(entry.websocket!, context),
  { isReply: true, mayBeJson: true },
);

function websocketProducer(message: WebSocketMessage, { keep, limits }: ActionContext): Producer {
  const connections = keep("websocket", null, () => new Connections(limits));
  const [urlFor, headersFor] = [urlFiller(message.url, "ws"), headersFiller(message)];
  const name = `the WebSocket server at ${serverOf(message.url)}`;
  const idPath = message.id_key?.split(".");
  const writerFor = message.text === undefined ? jsonWriter(message.json, idPath) : textWriter(message);
  return async (args, call) => {
    const write = writerFor(args);
    const target = { name, url: urlFor(args), headers: [...headersFor(args)], idPath };
    const { bytes, overflowed } = await connections.exchange(target, write, call);
    const isJson = message.text === undefined && OPENING_BRACKETS.includes(bytes.find((byte) => byte > 0x20)!);
    return { bytes, overflowed, mimeType: isJson ? "application/json" : undefined };
  };
}

/** Fills a message in, before any connection is made. Its id comes later. */
type Writer = (args: Arguments) => (id: number) => string;

function jsonWriter(json: unknown, idPath: string[] | undefined): Writer {
  const valueFor = jsonFiller(json);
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

function textWriter({ text = "", forbid = "" }: WebSocketMessage): Writer {
  const template = parseTemplate(text);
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
