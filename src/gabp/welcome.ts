import type { Caller } from "../host/caller.ts";
import type { JsonObject } from "../text/json.ts";
import { VERSION } from "../version.ts";
import { EXTENSION, EXTENSION_VERSION } from "./extension/names.ts";
import { METHODS } from "./methods.ts";

/** The answer to `session/hello`. It names only what the client's role may use. */
export function welcome(caller: Caller): JsonObject {
  const { app, catalog, limits } = caller.host;
  const seesAttention = caller.attention.isAllowed;
  const resources = caller.visible(catalog.resources);
  const uris = (isTemplate: boolean): string[] =>
    resources.filter((resource) => resource.isTemplate === isTemplate).map((resource) => resource.spec.uri);
  return {
    agentId: `gabp-host-${Deno.env.get("GABS_GAME_ID") || Deno.pid}`,
    app,
    capabilities: {
      methods: ["session/hello", ...METHODS.keys()].filter((name) => seesAttention || !name.startsWith("attention/")),
      events: caller.allowed(catalog.channels.keys()),
      resources: uris(false),
      extensions: { [EXTENSION]: { version: EXTENSION_VERSION, resourceTemplates: uris(true) } },
      limits: {
        maxMessageSize: limits.message_size,
        maxConcurrentRequests: limits.requests_in_flight,
        requestTimeout: Math.ceil(limits.timeout / 1000),
      },
    },
    schemaVersion: "1.0",
    serverInfo: { name: "gabp-host", version: VERSION },
  };
}
