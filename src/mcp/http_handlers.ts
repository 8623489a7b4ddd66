import {
  createMcpHandler,
  isJSONRPCNotification,
  type RequestId,
  WebStandardStreamableHTTPServerTransport,
} from "@modelcontextprotocol/server";
import type { ClientContext } from "./client_context.ts";
import { RequestRouter } from "./server.ts";

/** Answers one client's HTTP requests. */
export interface Handler {
  /** `body` is the request's JSON, already read. */
  fetch(request: Request, body: unknown): Promise<Response>;
  close(): Promise<void>;
}

/** An old client's session, which subscriptions, sampling and elicitation need. `onEnded` hears the client end it. */
export async function sessionHandler(context: ClientContext, id: string, onEnded: () => void): Promise<Handler> {
  const transport = new WebStandardStreamableHTTPServerTransport({ sessionIdGenerator: () => id });
  transport.onclose = onEnded;
  const { mcp } = new RequestRouter(context, "legacy").sendNotifications();
  await mcp.connect(transport);
  return {
    async fetch(request, body): Promise<Response> {
      const response = await transport.handleRequest(request, { parsedBody: body });
      // A cancelled request gets no answer, so its stream would stay open for good.
      if (response.ok && isJSONRPCNotification(body) && body.method === "notifications/cancelled") {
        transport.closeSSEStream(body.params?.requestId as RequestId);
      }
      return response;
    },
    close: () => mcp.close(),
  };
}

/** The requests of new clients, which have no session. */
export function sessionlessHandler(context: ClientContext): Handler {
  const handler = createMcpHandler(() => new RequestRouter(context, "modern").mcp, {
    legacy: "reject",
    // A new client cancels by hanging up, and the end of a stream is the sign of it that every runtime gives.
    responseMode: "sse",
    maxSubscriptions: context.limits.connections,
  });
  context.notifications.changes.add((event) => handler.bus.publish(event));
  return { fetch: (request, body) => handler.fetch(request, { parsedBody: body }), close: handler.close };
}
