import schema from "../../schemas/adapter_lines.schema.json" with { type: "json" };
import { type Checker, ownChecker } from "../schema/checker.ts";
import type { JsonSchema } from "../schema/json_schema.ts";
import { describeViolations } from "../schema/violations.ts";
import type { Progress, Question } from "../service/call.ts";
import type { Severity } from "../service/service.ts";
import {
  isObject,
  type JsonObject,
  parseExactJson,
  plainMembersOf,
  rounded,
  textNestsDeeperThan,
  unicodeEscape,
} from "../text/json.ts";
import { JsonText } from "../text/json_text.ts";
import { ADAPTER_PREFIX } from "../text/output/output_reader.ts";
import { advice } from "../text/suggest.ts";
import { quote } from "../text/wording.ts";

export interface Hello {
  type: "hello";
  name?: string;
  token?: string;
  tools?: unknown;
  events?: unknown;
  resources?: unknown;
}

/** What a game may say. `schemas/adapter_lines.schema.json` describes each message. */
export type GameMessage =
  | Hello
  | { type: "result"; id: number; result?: unknown }
  | { type: "error"; id: number; message?: unknown }
  | { type: "progress"; id: number } & Progress
  | { type: "ask"; id: number } & Question
  | { type: "event"; channel: string; payload?: unknown }
  | { type: "state"; state: JsonObject }
  | { type: "attention"; severity?: Severity; summary: string; blocking?: boolean; stateInvalidated?: boolean }
  | { type: "changed"; uri: string };

/** A line that cannot be used. `id` is set when it was plainly the answer to that request. */
export interface BadLine {
  type: "bad";
  cause: string;
  id?: number;
}

/** A checker for one of the schema's definitions. */
export function adapterChecker(definition: string): Checker {
  return ownChecker(schema as JsonSchema, definition);
}

const CHECKERS = new Map(
  ["hello", "result", "error", "progress", "ask", "event", "state", "attention", "changed"]
    .map((type) => [type, adapterChecker(type)]),
);
const USUAL_START =
  /^\{"type": ?"(?:result", ?"id": ?([1-9]\d{0,14}), ?"result|event", ?"channel": ?"([\w/-]+)", ?"payload)":/;
const ANSWER_START =
  /^\s*\{\s*(?:"type"\s*:\s*"(?:result|error)"\s*,\s*"id"\s*:\s*(\d+)|"id"\s*:\s*(\d+)\s*,\s*"(?:result|message)")/;

// JSON may hold these raw, but the line readers of Node, Python and Java end a line at them.
const OTHER_LINE_BREAKS = ["\x85", "\u2028", "\u2029"];

export function encodeAdapterLine(message: JsonObject): string {
  let json = JSON.stringify(message);
  for (const character of OTHER_LINE_BREAKS) {
    if (json.includes(character)) json = json.replaceAll(character, unicodeEscape(character));
  }
  return `${ADAPTER_PREFIX}${json}\n`;
}

/** Reads what follows the prefix. It never throws. */
export function parseAdapterLine(json: string, deepest: number): GameMessage | BadLine {
  const usual = usualMessage(json, deepest);
  if (usual !== undefined) return usual;
  if (textNestsDeeperThan(json, deepest)) {
    return badLine(json, `it nests deeper than ${deepest} levels (limits.json_depth)`, plainMembersOf(json));
  }
  let message: unknown;
  try {
    message = parseExactJson(json);
  } catch {
    return badLine(json, "it is not JSON");
  }
  if (!isObject(message)) return badLine(json, "it is not a JSON object");
  const type = typeof message.type === "string" ? message.type : "";
  const violations = CHECKERS.get(type)?.(message);
  if (violations === undefined) {
    return badLine(json, `its type ${quote(message.type, 40)} is unknown: ${advice(type, CHECKERS.keys(), "")}`);
  }
  if (violations.length > 0) return badLine(json, describeViolations(violations, "key"));
  if ("id" in message) message.id = rounded(message.id);
  return message as unknown as GameMessage;
}

/** A result or an event with its keys in the usual order. Its value stays a `JsonText`. */
function usualMessage(json: string, deepest: number): GameMessage | undefined {
  const start = USUAL_START.exec(json);
  if (start === null || !json.endsWith("}")) return undefined;
  const value = JsonText.checked(json.slice(start[0].length, -1), deepest - 1);
  if (value === undefined) return undefined;
  return start[1] !== undefined
    ? { type: "result", id: Number(start[1]), result: value }
    : { type: "event", channel: start[2], payload: value };
}

/** Describes a line that cannot be used, and finds the request that it was meant to answer. */
export function badLine(json: string, cause: string, parsed?: JsonObject): BadLine {
  const start = ANSWER_START.exec(json.slice(0, 200));
  const id = parsed?.type === "result" ? parsed.id : start && Number(start[1] ?? start[2]);
  return { type: "bad", cause, id: typeof id === "number" ? id : undefined };
}
