import type { LocalService } from "../service/gateway.ts";
import type { Limits } from "../service/limits.ts";
import type { JsonObject } from "../text/json.ts";
import { VERSION } from "../version.ts";
import { EXTENSION, EXTENSION_VERSION } from "./extension/names.ts";
import { METHODS } from "./methods.ts";

/** The answer to `session/hello`. It names only what the client's role may use. */
export function welcome(service: LocalService, limits: Limits): JsonObject {
  const { isAllowed, mayAcknowledge } = service.attention;
  const isUsable = (method: string): boolean =>
    method === "attention/ack" ? mayAcknowledge : method !== "attention/current" || isAllowed;
  const { channels, resources, templates } = service.offered();
  return {
    agentId: `gabp-host-${Deno.env.get("GABS_GAME_ID") || Deno.pid}`,
    app: service.app,
    capabilities: {
      methods: ["session/hello", ...METHODS.keys()].filter(isUsable),
      events: channels,
      resources,
      extensions: { [EXTENSION]: { version: EXTENSION_VERSION, resourceTemplates: templates } },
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
