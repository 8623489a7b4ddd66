import {
  bearerAuthChallengeResponse,
  isInitializeRequest,
  isLegacyRequest,
  OAuthError,
} from "@modelcontextprotocol/server";
import type { ClientOrigin, Gateway, Identity } from "../service/gateway.ts";
import { HostError, hostIsStopping } from "../service/host_error.ts";
import { settlesWithin } from "../system/delay.ts";
import { foreignRefusal, readJson, refusal, serveLoopback } from "../system/net/loopback_http.ts";
import { LOOPBACK } from "../system/net/tcp.ts";
import { isObject } from "../text/json.ts";
import { type Authentication, type Bearer, bearerOf } from "./bearer.ts";
import { clientName } from "./clients.ts";
import { ClientContext, withoutRepeats } from "./client_context.ts";
import { sessionHandler, sessionlessHandler } from "./http_handlers.ts";
import { type HttpSession, HttpSessions, sessionKey } from "./http_sessions.ts";
import { KeySetError } from "./oauth.ts";
import { watchedResponse } from "./watched_response.ts";

const PATH = "/mcp";
const METADATA_PATH = "/.well-known/oauth-protected-resource";
const FAREWELL_MS = 1000;

/** Serves MCP as Streamable HTTP on loopback. */
export class HttpEndpoint {
  readonly port: number;
  readonly #gateway: Gateway;
  readonly #authentication: Authentication;
  readonly #sessions: HttpSessions;
  readonly #warn: (text: string) => void;
  readonly #server: Deno.HttpServer;

  constructor(gateway: Gateway, port: number, authentication: Authentication) {
    this.#gateway = gateway;
    this.#authentication = authentication;
    this.#sessions = new HttpSessions(gateway.limits);
    this.#warn = withoutRepeats((text) => gateway.report(text));
    ({ server: this.#server, port: this.port } = serveLoopback(port, "--mcp-port", (...it) => this.#answer(...it)));
  }

  get url(): string {
    return `http://${LOOPBACK}:${this.port}${PATH}`;
  }

  /** Lets each client have the answers that are due, and closes. */
  async close(): Promise<void> {
    await settlesWithin(this.#sessions.endAll(), FAREWELL_MS);
    await settlesWithin(this.#server.shutdown(), FAREWELL_MS);
  }

  async #answer(request: Request, peer: string): Promise<Response> {
    const { oauth } = this.#authentication;
    const foreign = foreignRefusal(request, oauth?.publicUrl ? [oauth.publicUrl.hostname] : []);
    if (foreign !== undefined) {
      this.#gateway.recordRejection({ what: "connection", outcome: "invalid" }, { via: "mcp", peer });
      return foreign;
    }
    const url = new URL(request.url);
    const endpoint = new URL(PATH, url);
    if (oauth !== undefined && url.pathname.startsWith(METADATA_PATH) && request.method === "GET") {
      return Response.json(oauth.metadata(endpoint, this.#gateway.roleNames));
    }
    if (url.pathname !== PATH) return refusal(404, `MCP is served at ${PATH}`);
    try {
      return await this.#serve(request, await bearerOf(request.headers, this.#gateway, this.#authentication), peer);
    } catch (error) {
      if (error instanceof HostError) return refusal(error.kind === "denied" ? 403 : 503, error.message);
      if (error instanceof OAuthError) {
        this.#gateway.recordRejection({ what: "connection", outcome: "unauthenticated" }, { via: "mcp", peer });
        return bearerAuthChallengeResponse(error, { resourceMetadataUrl: oauth?.metadataUrl(endpoint) });
      }
      if (!(error instanceof KeySetError)) return refusal(500, this.#gateway.ownFault(error).message);
      this.#warn(error.message);
      return refusal(503, "The token cannot be checked, because the issuer's keys cannot be had");
    }
  }

  async #serve(original: Request, { identity, expiresAt }: Bearer, peer: string): Promise<Response> {
    const body = original.method === "POST" ? await readJson(original, this.#gateway.limits) : undefined;
    if (body instanceof Response) {
      this.#gateway.recordRejection({ what: "request", outcome: "invalid" }, { via: "mcp", peer }, identity);
      return body;
    }
    if (this.#gateway.isStopping) throw new HostError("unavailable", `Cannot serve MCP: ${hostIsStopping().message}`);
    // The copy has no abort signal, which Deno fires also for a request that went well.
    const request = new Request(original.url, { method: original.method, headers: original.headers });
    const origin: ClientOrigin = { via: "mcp", peer, client: clientName(body) };
    const isOld = await isLegacyRequest(request, body);
    const isOpening = isOld && isInitializeRequest(body);
    const sessionId = isOpening ? crypto.randomUUID() : isOld ? request.headers.get("mcp-session-id") : undefined;
    if (sessionId === null) return refusal(400, "Send initialize first, and its Mcp-Session-Id with each request");

    const key = sessionKey(identity, sessionId);
    const known = this.#sessions.get(key);
    if (known === undefined && isOld && !isOpening) return refusal(404, "There is no such session: initialize anew");
    const session = known ?? this.#sessions.add(key, () => this.#open(identity, origin, sessionId));
    const onEnd = this.#sessions.hold(session);
    try {
      const response = await (await session.opened).handler.fetch(request, body);
      if (isOpening && !response.ok) this.#sessions.end(key);
      // A call gets its answer whenever it comes. Only listening ends with the token.
      const isListening = request.method === "GET" || (isObject(body) && body.method === "subscriptions/listen");
      const mostUnread = this.#gateway.limits.subscriber_backlog;
      return await watchedResponse(response, { mostUnread, expiresAt: isListening ? expiresAt : undefined, onEnd });
    } catch (error) {
      onEnd();
      throw error;
    }
  }

  async #open(identity: Identity, origin: ClientOrigin, sessionId: string | undefined): HttpSession["opened"] {
    const key = sessionKey(identity, sessionId);
    const service = await this.#gateway.admit(identity, origin);
    const isAway = (): boolean => this.#sessions.get(key)?.busy === 0;
    const context = new ClientContext(service, { limits: this.#gateway.limits, warn: this.#warn, isAway });
    const handler = sessionId === undefined
      ? sessionlessHandler(context)
      : await sessionHandler(context, sessionId, () => this.#sessions.end(key));
    return { context, handler };
  }
}
