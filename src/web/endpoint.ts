import { Buffer } from "node:buffer";
import type { Gateway, Identity } from "../service/gateway.ts";
import { HostError } from "../service/host_error.ts";
import { settlesWithin } from "../system/delay.ts";
import { bearerToken, foreignRefusal, readJson, refusal, serveLoopback } from "../system/net/loopback_http.ts";
import { LOOPBACK } from "../system/net/tcp.ts";
import { Channel } from "./channel.ts";
import { serveChecks } from "./checks.ts";
import { Playing } from "./playing.ts";
import { requestServer } from "./requests.ts";
import { ScreenFeed } from "./screen_feed.ts";
import { shellFile } from "./shell.ts";
import { Tabs } from "./tabs.ts";

const API = "/api/";
const CHANNEL = `${API}channel`;
const SUBPROTOCOL = "gabp-page";
const FAREWELL_MS = 500;

const HEADERS = {
  "content-security-policy": [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self' data:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    // The browser then refuses to make markup or code of any string.
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ].join("; "),
  "x-content-type-options": "nosniff",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "same-origin",
  "cache-control": "no-store",
};

/** Serves the live page on loopback: its empty shell to anyone, and all else for a token. */
export class PageEndpoint {
  readonly port: number;
  readonly #gateway: Gateway;
  readonly #tabs: Tabs;
  readonly #screens: ScreenFeed;
  readonly #serve = requestServer();
  readonly #server: Deno.HttpServer;

  constructor(gateway: Gateway, port: number) {
    this.#gateway = gateway;
    this.#tabs = new Tabs(gateway);
    this.#screens = new ScreenFeed(gateway);
    ({ server: this.#server, port: this.port } = serveLoopback(port, "--ui-port", async (request, peer) => {
      const response = await this.#answer(request, peer);
      if (response.status === 101) return response;
      for (const [name, value] of Object.entries(HEADERS)) response.headers.set(name, value);
      return response;
    }));
  }

  get url(): string {
    return `http://${LOOPBACK}:${this.port}/`;
  }

  async close(): Promise<void> {
    this.#tabs.closeAll();
    await settlesWithin(this.#server.shutdown(), FAREWELL_MS);
  }

  async #answer(request: Request, peer: string): Promise<Response> {
    const gateway = this.#gateway;
    const foreign = foreignRefusal(request) ?? otherPortRefusal(request.headers);
    if (foreign !== undefined) {
      gateway.recordRejection({ what: "connection", outcome: "invalid" }, { via: "web", peer });
      return foreign;
    }
    const { pathname } = new URL(request.url);
    if (!pathname.startsWith(API)) {
      const file = ["GET", "HEAD"].includes(request.method) ? shellFile(pathname) : undefined;
      return file ?? refusal(404, "The live page is served at /");
    }
    const isChannel = pathname === CHANNEL;
    const token = isChannel
      ? Buffer.from(offered(request.headers, "token"), "hex").toString()
      : decoded(bearerToken(request.headers) ?? "");
    const identity = gateway.identify(token);
    if (identity === undefined) {
      gateway.recordRejection({ what: "connection", outcome: "unauthenticated" }, { via: "web", peer });
      return refusal(401, `The token is wrong or missing: "gabp-host ui" prints the page's address with it`);
    }
    if (!isChannel && request.method !== "POST") return refusal(405, "Send a POST");
    try {
      if (isChannel) return await this.#openChannel(request, identity, token, peer);
      return await this.#answerTab(request, pathname.slice(API.length), identity, peer);
    } catch (error) {
      const { kind, message } = error instanceof HostError ? error : gateway.ownFault(error);
      const status = gateway.isStopping ? 503 : kind === "denied" ? 403 : kind === "internal" ? 500 : 400;
      return refusal(status, gateway.overview(identity).withoutSecrets(message));
    }
  }

  async #openChannel(request: Request, identity: Identity, token: string, peer: string): Promise<Response> {
    const tab = await this.#tabs.use(identity, offered(request.headers, "tab"), peer, (tab) => Promise.resolve(tab));
    let upgrade: Deno.WebSocketUpgrade;
    try {
      upgrade = Deno.upgradeWebSocket(request, { protocol: SUBPROTOCOL, idleTimeout: 0 });
    } catch {
      return refusal(400, `Open a WebSocket with the subprotocol ${SUBPROTOCOL}`);
    }
    const { socket, response } = upgrade;
    socket.onopen = () => this.#serveChannel(new Channel(socket, tab, this.#gateway, { token, peer }));
    return response;
  }

  /** Gives a new channel its listeners. */
  #serveChannel(channel: Channel): void {
    channel.listen(new Playing(channel, this.#gateway.limits));
    channel.listen({ onMessage: (message) => serveChecks(channel, message) });
    this.#screens.serve(channel);
  }

  async #answerTab(request: Request, name: string, identity: Identity, peer: string): Promise<Response> {
    const params = await readJson(request, this.#gateway.limits);
    if (params instanceof Response) return params;
    const tabId = request.headers.get("gabp-tab") ?? "";
    if (name !== "leave") {
      return Response.json(await this.#tabs.use(identity, tabId, peer, (tab) => this.#serve(name, params, tab)));
    }
    this.#tabs.close(identity, tabId);
    return Response.json({});
  }
}

/** A page from another port of this machine is no more ours than one from the web. */
function otherPortRefusal(headers: Headers): Response | undefined {
  const origin = headers.get("origin");
  if (origin === null || origin === `http://${headers.get("host")}`) return undefined;
  return refusal(403, "Requests from another origin are refused");
}

/** A browser sets no header on a WebSocket but its subprotocols, so the page offers `NAME.VALUE` as one of them. */
function offered(headers: Headers, name: string): string {
  const all = (headers.get("sec-websocket-protocol") ?? "").split(",").map((it) => it.trim());
  return all.find((it) => it.startsWith(`${name}.`))?.slice(name.length + 1) ?? "";
}

/** A token may hold any character, and a header may not, so the page escapes it as in a URL. */
function decoded(token: string): string {
  try {
    return decodeURIComponent(token);
  } catch {
    return token;
  }
}
