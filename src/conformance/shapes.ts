// What the specification requires of each message and result.
import { PROTOCOL } from "../gabp/messages.ts";
import { type Checker, createChecker } from "../schema/checker.ts";
import type { JsonSchema } from "../schema/json_schema.ts";
import { describeViolations, pathText } from "../schema/violations.ts";
import { NAME_PATTERN } from "../service/names.ts";
import { isObject, type JsonObject } from "../text/json.ts";
import { listOf, quote } from "../text/wording.ts";
import { Finding } from "./finding.ts";

type Fields = Record<string, JsonSchema>;

function record(required: Fields, optional: Fields = {}): JsonSchema {
  // The validator marks each schema with its place, so no two places may share an object.
  const properties = JSON.parse(JSON.stringify({ ...required, ...optional }));
  return { type: "object", properties, required: Object.keys(required), additionalProperties: false };
}

const list = (items: JsonSchema): JsonSchema => ({ type: "array", items });
const set = (items: JsonSchema): JsonSchema => ({ ...list(items), uniqueItems: true });
const atLeast = (minimum: number): JsonSchema => ({ type: "integer", minimum });
const ANY: JsonSchema = {};
const OBJECT: JsonSchema = { type: "object" };
const BOOLEAN: JsonSchema = { type: "boolean" };
const STRING: JsonSchema = { type: "string" };
const TEXT: JsonSchema = { type: "string", minLength: 1 };
const NAME: JsonSchema = { type: "string", pattern: NAME_PATTERN.source };
const URI: JsonSchema = { type: "string", format: "uri" };
const COUNT = atLeast(0);
const SEVERITY: JsonSchema = { enum: ["info", "warning", "error", "fatal"] };
const ENVELOPE: Fields = { v: { const: PROTOCOL }, id: { type: "string", format: "uuid" } };

const CAPABILITIES = record({}, {
  methods: set(NAME),
  events: set(STRING),
  resources: set(URI),
  extensions: { type: "object", additionalProperties: OBJECT, propertyNames: { pattern: "^[a-z][a-z0-9_-]*$" } },
  limits: record({}, { maxMessageSize: atLeast(1024), maxConcurrentRequests: atLeast(1), requestTimeout: atLeast(1) }),
});

const ATTENTION = record({
  attentionId: TEXT,
  state: { enum: ["open", "cleared"] },
  severity: SEVERITY,
  blocking: BOOLEAN,
  stateInvalidated: BOOLEAN,
  summary: TEXT,
  openedAtSequence: COUNT,
  latestSequence: COUNT,
  totalUrgentEntries: COUNT,
}, {
  causalOperationId: TEXT,
  causalMethod: TEXT,
  diagnosticsCursor: COUNT,
  sample: list(record({ level: SEVERITY, message: TEXT, repeatCount: atLeast(1), latestSequence: COUNT })),
});

const SHAPES = {
  "response": record({ ...ENVELOPE, type: { const: "response" } }, {
    result: ANY,
    error: record({ code: { type: "integer" }, message: TEXT }, { data: ANY }),
  }),
  "event": record({ ...ENVELOPE, type: { const: "event" }, channel: TEXT, seq: COUNT, payload: ANY }, {
    timestamp: { type: "string", format: "date-time" },
  }),
  "session/hello": record({
    agentId: TEXT,
    app: record({ name: TEXT, version: TEXT }),
    capabilities: CAPABILITIES,
    schemaVersion: { type: "string", pattern: "^1\\.\\d+(\\.\\d+)?$" },
  }, { serverInfo: record({}, { name: STRING, version: STRING, author: STRING }) }),
  "tools/list": record({
    tools: list(record({ name: NAME, title: TEXT, description: TEXT, inputSchema: OBJECT, outputSchema: OBJECT }, {
      tags: set(STRING),
      deprecated: BOOLEAN,
      version: STRING,
    })),
  }),
  "events/subscribe": record({ subscribed: list(STRING) }),
  "events/unsubscribe": record({ unsubscribed: list(STRING) }),
  "resources/list": record({
    resources: list(record({ uri: URI, name: STRING }, { description: STRING, mimeType: STRING, size: COUNT })),
  }),
  "resources/read": record({ content: ANY }, {
    mimeType: STRING,
    encoding: { enum: ["utf-8", "base64", "ascii", "binary"] },
  }),
  "state/get": record({ state: OBJECT, timestamp: COUNT }),
  "attention/current": record({ attention: { ...ATTENTION, type: ["object", "null"] } }),
};

/** A kind of message, or the method whose result is meant. */
export type Shape = keyof typeof SHAPES;

const FORBIDDEN = {
  response: ["method", "params", "channel", "seq", "payload"],
  event: ["method", "params", "result", "error"],
};
const checkers = new Map<Shape, Checker>();

/** A field that the schemas lack only warns, as the specification lets `gabp/1` gain optional fields. */
function shapeFinding(shape: Shape, value: unknown, where: string): Finding | undefined {
  if (!isObject(value)) return new Finding("fail", `${where} must be an object, got ${quote(value, 60)}`);
  if (!checkers.has(shape)) checkers.set(shape, createChecker(SHAPES[shape]));
  const violations = checkers.get(shape)!(value);
  const broken = violations.filter(({ kind }) => kind !== "unknown");
  if (broken.length > 0) return new Finding("fail", `in ${where}, ${describeViolations(broken, "field")}`);
  const added = new Set(violations.map(({ path }) => quote(pathText(path).replace(/\[\d+\]/g, "[]"), 60)));
  if (added.size === 0) return undefined;
  return new Finding("warn", `${where} has ${listOf([...added].slice(0, 5), "and")}, which the schemas do not allow`);
}

/** What is wrong with a method's result, if anything. */
export function resultFinding(method: Shape, result: unknown): Finding | undefined {
  return shapeFinding(method, result, `the result of ${method}`);
}

/** What is wrong with a message apart from its result or payload, if anything. */
export function envelopeFinding(message: JsonObject): Finding | undefined {
  // The specification does not say whether a server may make requests of a bridge.
  if (message.type === "request") return undefined;
  const kind = message.type === "event" ? "event" : "response";
  const where = kind === "event" ? "an event" : "a response";
  const stray = FORBIDDEN[kind].find((key) => key in message);
  if (stray !== undefined) return new Finding("fail", `${where} must not have "${stray}"`);
  if (kind === "response" && ("result" in message) === ("error" in message)) {
    const found = "result" in message ? "both (null counts)" : "neither";
    return new Finding("fail", `a response must have exactly one of "result" and "error", and has ${found}`);
  }
  return shapeFinding(kind, message, where);
}
