import { Buffer } from "node:buffer";
import type { ServerContext } from "@modelcontextprotocol/server";
import { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import type { Limits } from "../service/limits.ts";
import type { Service } from "../service/service.ts";
import { delay } from "../system/delay.ts";
import type { ClientPace } from "./game_log.ts";
import { Notifications } from "./notifications.ts";
import { protocolError } from "./protocol_error.ts";
import { SuspendedCalls } from "./suspended_calls.ts";
import { Tasks } from "./tasks.ts";
import { Tools } from "./tools.ts";

export interface ClientOptions extends Partial<ClientPace> {
  limits: Limits;
  /** Tells the person who runs the host. */
  warn(text: string): void;
}

/** What one client's requests share. The SDK's server objects come and go: over HTTP, a new client gets one a request. */
export class ClientContext {
  readonly service: Service;
  readonly limits: Limits;
  readonly tasks: Tasks;
  readonly tools: Tools;
  readonly notifications: Notifications;
  readonly suspendedCalls: SuspendedCalls = new SuspendedCalls();
  readonly #open = new Set<Promise<unknown>>();

  constructor(service: Service, { limits, warn, isBehind = () => false, isAway = () => false }: ClientOptions) {
    this.service = service;
    this.limits = limits;
    this.tasks = new Tasks(service, limits);
    this.tools = new Tools(service, limits, warn);
    this.notifications = new Notifications(service, { isBehind, isAway });
  }

  /**
   * Runs a request's work within the limits on open requests and on size, and words its failure for MCP.
   * With `asResult`, a limit that is hit gives a result instead of an error.
   */
  async track<T>(work: () => Promise<T>, asResult?: (message: string) => T): Promise<T> {
    const { requests_in_flight: most, message_size } = this.limits;
    let outcome: Promise<T> | undefined;
    try {
      if (this.#open.size >= most) {
        throw new HostError("unavailable", `${most} requests are open (limits.requests_in_flight): wait for one`);
      }
      this.#open.add(outcome = work());
      const result = await outcome;
      const size = Buffer.byteLength(JSON.stringify(result));
      if (size <= message_size) return result;
      const cause = `The result has ${size} bytes, and the limit is ${message_size} (limits.message_size)`;
      throw new HostError("failed", `${cause}: ask for less`);
    } catch (error) {
      const isReadable = error instanceof HostError && (error.kind === "failed" || error.kind === "unavailable");
      if (isReadable && asResult !== undefined) return asResult(error.message);
      throw protocolError(error);
    } finally {
      this.#open.delete(outcome!);
    }
  }

  /** As `track`, with a call that is cancelled when the client cancels the request. */
  serve<T>({ mcpReq: { signal } }: ServerContext, work: (call: Call) => Promise<T>): Promise<T> {
    const call = new Call();
    signal.addEventListener("abort", () => call.cancel());
    return this.track(() => work(call));
  }

  /** Resolves when the requests that have come have their answers on the way. */
  async idle(): Promise<void> {
    // The SDK takes some microtasks to hand a request over, and again to send its answer.
    for (await delay(0); this.#open.size > 0; await delay(0)) await Promise.allSettled(this.#open);
  }

  close(): void {
    this.suspendedCalls.close();
    this.service.close();
    this.notifications.close();
  }
}

/** Passes each text on once, for a warning that every listing would repeat. */
export function withoutRepeats(warn: (text: string) => void): (text: string) => void {
  const said = new Set<string>();
  return (text) => {
    if (!said.has(text)) warn(text);
    said.add(text);
  };
}
