import requestSchemas from "../../schemas/requests.schema.json" with { type: "json" };
import { ownChecker } from "../schema/checker.ts";
import type { JsonSchema } from "../schema/json_schema.ts";
import { describeViolations } from "../schema/violations.ts";
import type { Arguments } from "../service/call.ts";
import type { JsonObject } from "../text/json.ts";
import { ErrorCode, GabpError } from "./error_codes.ts";
import { EXTENSION_METHODS } from "./extension/methods.ts";
import type { Method } from "./method.ts";

interface ToolCallParams {
  name: string;
  arguments?: Arguments | null;
  parameters?: Arguments | null;
}

/** The methods of an open session, by name. */
export const METHODS: ReadonlyMap<string, Method> = new Map(Object.entries<Method>({
  "session/ping": () => Promise.resolve({}),
  "session/goodbye": (_params, context) => {
    context.leave();
    return Promise.resolve({});
  },

  "tools/list": async (
    { filter }: { filter?: { tags?: string[]; namePattern?: string } | null },
    { service },
    call,
  ) => {
    const matches = await matcherFor(filter?.namePattern);
    const wanted = [...new Set(filter?.tags)];
    const tools = await service.tools.list(call);
    return { tools: tools.filter(({ name, tags }) => matches(name) && wanted.every((tag) => tags?.includes(tag))) };
  },
  "tools/get": async ({ name }: { name: string }, { service }, call) => ({ tool: await service.tools.get(name, call) }),
  "tools/call": (params: ToolCallParams, { service }, call) => {
    call.takesJsonText = true;
    // GABS sends the arguments as `parameters`, and as null when there are none.
    return service.tools.call(params.name, params.arguments ?? params.parameters ?? {}, call);
  },

  "events/list": async (_params, { service }, call) => ({ channels: await service.events.list(call) }),
  "events/subscribe": async ({ channels }: { channels: string[] }, { service, onEvent }, call) => ({
    subscribed: await service.events.subscribe(channels, onEvent, call),
  }),
  "events/unsubscribe": async ({ channels }: { channels: string[] }, { service }) => ({
    unsubscribed: await service.events.unsubscribe(channels),
  }),

  "resources/list": async ({ pattern, namespace }: { pattern?: string; namespace?: string }, { service }, call) => {
    const matches = await matcherFor(pattern);
    const resources = (await service.resources.list(call)).filter(({ uri }) => {
      const [, host = "", path = ""] = /^[^:]+:\/\/([^/]*)\/?(.*)/.exec(uri) ?? [];
      return (!namespace || namespace === host) && [uri, `${host}/${path}`, path].some(matches);
    });
    return { resources };
  },
  "resources/read": ({ uri }: { uri: string }, { service }, call) => service.resources.read(uri, call),

  "state/get": async ({ components, playerId }: { components?: string[]; playerId?: string }, { service }, call) => ({
    state: await service.state.get(components?.length ? components : undefined, playerId, call),
    timestamp: Math.floor(Date.now() / 1000),
  }),
  "state/set": ({ updates, playerId }: { updates: JsonObject; playerId?: string }, { service }, call) =>
    service.state.set(updates, playerId, call),

  "attention/current": async (_params, { service }) => ({ attention: await service.attention.current() }),
  "attention/ack": ({ attentionId }: { attentionId: string }, { service }) =>
    service.attention.acknowledge(attentionId),

  ...EXTENSION_METHODS,
}));

// The glob library is a tenth of the host's start, and most clients never send a pattern.
async function matcherFor(pattern: string | undefined): Promise<(name: string) => boolean> {
  return pattern ? (await import("../text/glob.ts")).globMatcher(pattern) : () => true;
}

const CHECKERS = new Map(
  Object.keys(requestSchemas.$defs).map((method) => [method, ownChecker(requestSchemas as JsonSchema, method)]),
);

/** Throws a `GabpError` that names each param at fault. */
export function checkParams(method: string, params: JsonObject): void {
  const violations = CHECKERS.get(method)?.(params);
  if (!violations?.length) return;
  throw new GabpError(ErrorCode.badParams, `Cannot serve ${method}: ${describeViolations(violations, "param")}`);
}
