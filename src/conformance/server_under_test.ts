import { listIn } from "../client/descriptors.ts";
import { ConnectionError, hello } from "../client/link.ts";
import type { Opening } from "../client/target.ts";
import { ErrorCode } from "../gabp/error_codes.ts";
import { delay, settlesWithin } from "../system/delay.ts";
import { type JsonObject, partAt } from "../text/json.ts";
import { duration, messageOf } from "../text/wording.ts";
import { VERSION } from "../version.ts";
import { fail, Finding, skip } from "./finding.ts";
import { Observer } from "./observer.ts";
import { Probe } from "./probe.ts";
import { describe, hasCode, isResponse, type Reply } from "./reply.ts";

export const DEFAULT_TIMEOUT_MS = 5000;
export const DEFAULT_LISTEN_MS = 1000;
/** A method of the right form that no server has. */
export const ABSENT_METHOD = "conformance/absent";
const LONGEST_PATIENCE_MS = 60_000;
const RETRY_MS = 100;

export interface ConformanceOptions {
  /** The one tool that may be called. Without it, no `tools/call` is sent at all. */
  call?: { name: string; arguments: JsonObject };
  /** The one resource that may be read. */
  read?: string;
  /** Milliseconds to wait for a connection or a response. */
  timeout?: number;
  /** Milliseconds to wait for events. */
  listen?: number;
}

/** One run against one server: its connections, and what the checks have learnt of it. */
export class ServerUnderTest {
  readonly options: ConformanceOptions;
  readonly observer: Observer = new Observer();
  /** Known from the first connection on. */
  address = "";
  token = "";
  /** Known from the first session on. */
  welcome: JsonObject = {};
  /** Whether the server has stopped opening sessions. */
  isLost = false;
  readonly #dial: () => Promise<Opening>;
  readonly #timeout: number;
  readonly #probes: Probe[] = [];

  constructor(dial: () => Promise<Opening>, options: ConformanceOptions) {
    this.#dial = dial;
    this.options = options;
    this.#timeout = options.timeout ?? DEFAULT_TIMEOUT_MS;
  }

  /** The time for a request that may have to wait for the game: what the server says that it allows itself. */
  get patience(): number {
    const own = ((this.limit("requestTimeout") ?? 0) + 1) * 1000;
    return this.options.timeout ?? Math.max(DEFAULT_TIMEOUT_MS, Math.min(own, LONGEST_PATIENCE_MS));
  }

  /** The cheapest method that changes nothing, for checks that only need something to be answered. */
  get idleMethod(): string {
    return ["session/ping", "tools/list"].find((method) => this.advertises(method)) ?? ABSENT_METHOD;
  }

  advertised(kind: "methods" | "events"): string[] {
    const names = listIn(this.welcome.capabilities, kind).filter((name) => typeof name === "string");
    return [...new Set(names)].filter((name) => name !== "");
  }

  advertises(method: string): boolean {
    return this.advertised("methods").includes(method);
  }

  limit(name: "maxMessageSize" | "maxConcurrentRequests" | "requestTimeout"): number | undefined {
    const limit = partAt(this.welcome, ["capabilities", "limits", name]);
    return typeof limit === "number" && limit >= 1 ? limit : undefined;
  }

  /** Skips the check unless the server offers the method. */
  require(method: string): void {
    if (!this.advertises(method)) skip(`the server does not offer ${method}`);
  }

  /** Asks for a method that the server advertises, and skips the check if this token may not use it. */
  async ask(probe: Probe, method: string, params?: JsonObject): Promise<Reply> {
    const reply = await probe.ask(method, params, this.patience);
    return hasCode(reply, ErrorCode.denied) ? skip(`this token may not use ${method}`) : reply;
  }

  /** Whether a request for `idleMethod` was understood. */
  isIdleReply(reply: Reply): boolean {
    if (this.idleMethod === ABSENT_METHOD) return isResponse(reply);
    return reply.kind === "result" || hasCode(reply, ErrorCode.denied);
  }

  expectIdleReply(reply: Reply, what: string): void {
    if (!this.isIdleReply(reply)) fail(`${what} ${describe(reply)}`);
  }

  helloParams(): JsonObject {
    return hello(this.token, { name: "gabp-host conformance", version: VERSION });
  }

  /** A new connection, which has not said hello. It lasts until the end of the check. Throws a `ConnectionError`. */
  async connect(): Promise<Probe> {
    const opening = this.#dial();
    if (!await settlesWithin(opening, this.#timeout)) {
      opening.then(({ stream }) => stream.close(), () => {});
      throw new ConnectionError(`Cannot connect: the server took no connection within ${duration(this.#timeout)}`);
    }
    const { stream, token, address } = await opening;
    [this.token, this.address] = [token, address];
    const probe = new Probe(stream, this.observer, this.#timeout);
    this.#probes.push(probe);
    return probe;
  }

  /** A new connection that has been welcomed. */
  async session(): Promise<Probe> {
    // A server that serves one bridge at a time may need a moment to see that the last one has left.
    for (const deadline = performance.now() + this.#timeout;; await delay(RETRY_MS)) {
      let cause: string;
      try {
        const probe = await this.connect();
        const reply = await probe.ask("session/hello", this.helloParams());
        if (reply.kind === "result") return probe;
        await probe.close();
        cause = `session/hello ${describe(reply)}`;
      } catch (error) {
        cause = messageOf(error);
      }
      if (performance.now() < deadline) continue;
      this.isLost = true;
      throw new Finding("fail", `the server no longer opens a session: ${cause}`);
    }
  }

  async closeConnections(): Promise<void> {
    await Promise.all(this.#probes.splice(0).map((probe) => probe.close()));
  }

  /** Fails unless the server still serves once the check's connections are closed. */
  async expectSurvival(): Promise<void> {
    await this.closeConnections();
    await this.session();
  }
}
