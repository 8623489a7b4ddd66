import type { JsonSchema } from "../schema/json_schema.ts";
import { jsonTypeNamed } from "../schema/resolve.ts";
import { titleOf } from "../service/names.ts";
import type { ResourceDescriptor, ToolDescriptor } from "../service/service.ts";
import { defined, isObject, type JsonObject } from "../text/json.ts";

/** A server's answer to the hello. Servers add fields of their own, which are kept. */
export interface Welcome extends JsonObject {
  agentId: string;
  app: { name: string; version: string };
  capabilities: {
    methods?: string[];
    events?: string[];
    resources?: string[];
    extensions?: Record<string, JsonObject>;
    limits?: { maxMessageSize?: number; maxConcurrentRequests?: number; requestTimeout?: number };
  };
  schemaVersion: string;
  serverInfo?: { name?: string; version?: string };
}

/** A welcome with its required parts present, whatever the server left out or set to null. */
export function welcomeFrom(result: unknown): Welcome {
  const welcome = withoutNulls(result);
  const app = { name: "game", version: "unknown", ...withoutNulls(welcome.app) };
  return { agentId: "", schemaVersion: "1.0", ...welcome, app, capabilities: withoutNulls(welcome.capabilities) };
}

/** Whether the server is a gabp-host, which has built-in tools, checks arguments, and cancels a lost client's calls. */
export function isOurHost({ welcome }: { welcome: Welcome }): boolean {
  return welcome.serverInfo?.name === "gabp-host";
}

/** The array under a key of a result, or else an empty one. */
export function listIn(result: unknown, key: string): unknown[] {
  const list = isObject(result) ? result[key] : undefined;
  return Array.isArray(list) ? list : [];
}

/** A tool with its required parts present. Fields that a server adds are kept. */
export function toolFrom(listed: unknown): ToolDescriptor {
  const tool = withoutNulls(listed);
  const name = String(tool.name);
  const hasSchema = isObject(tool.inputSchema) && Object.keys(tool.inputSchema).length > 0;
  return defined({
    ...tool,
    name,
    title: String(tool.title ?? titleOf(name)),
    description: String(tool.description ?? ""),
    inputSchema: hasSchema ? tool.inputSchema as JsonSchema : schemaOfParameters(tool.parameters),
    outputSchema: isObject(tool.outputSchema) ? tool.outputSchema : {},
    tags: Array.isArray(tool.tags) ? tool.tags.map(String) : undefined,
  });
}

/** A resource with its required parts present. */
export function resourceFrom(listed: unknown): ResourceDescriptor {
  const resource = withoutNulls(listed);
  return { ...resource, uri: String(resource.uri), name: String(resource.name ?? resource.uri) };
}

/** The input schema for a list of `parameters`, which is all that early releases of Lib.GAB send. */
function schemaOfParameters(listed: unknown): JsonSchema {
  if (!Array.isArray(listed)) return { type: "object" };
  const parameters = listed.map(withoutNulls);
  const properties = parameters.map(({ name, type, description, defaultValue }) => {
    // Lib.GAB names a parameter's type as .NET does, and `Object` there is any value.
    const known = /^object$/i.test(String(type)) ? undefined : jsonTypeNamed(type);
    return [String(name), defined({ type: known, description, default: defaultValue })];
  });
  const required = parameters.filter((it) => it.required === true).map((it) => String(it.name));
  return {
    type: "object",
    properties: Object.fromEntries(properties),
    ...(required.length > 0 && { required }),
    additionalProperties: false,
  };
}

function withoutNulls(value: unknown): JsonObject {
  return isObject(value) ? Object.fromEntries(Object.entries(value).filter(([, inner]) => inner !== null)) : {};
}
