import { titleOf } from "../../host/names.ts";
import type { ToolDescriptor } from "../../host/service.ts";
import type { JsonSchema } from "../../schema/json_schema.ts";
import { isObject, type JsonObject } from "../../text/json.ts";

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

/** A tool with its required parts present. Fields that a server adds are kept. */
export function toolFrom(listed: unknown): ToolDescriptor {
  const tool = withoutNulls(listed);
  const name = String(tool.name);
  return {
    title: titleOf(name),
    description: "",
    inputSchema: { type: "object" } as JsonSchema,
    outputSchema: {},
    ...tool,
    name,
  };
}

function withoutNulls(value: unknown): JsonObject {
  return isObject(value) ? Object.fromEntries(Object.entries(value).filter(([, inner]) => inner !== null)) : {};
}
