import { ErrorCode, GabpError } from "../gabp/error_codes.ts";
import { Listeners } from "../service/listeners.ts";
import type { ChannelEvent } from "../service/service.ts";
import { Backoff } from "../system/backoff.ts";
import { settlesWithin } from "../system/delay.ts";
import type { JsonObject } from "../text/json.ts";
import { duration } from "../text/wording.ts";
import { isOurHost, type Welcome, welcomeFrom } from "./descriptors.ts";
import { ConnectionError, hello, Link } from "./link.ts";
import { dialer, type Opening, type Target } from "./target.ts";

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 3000;
const DEFAULT_TIMEOUT_MS = 30_000;
const LAST_ANSWERS_MS = 1000;
const LIB_GAB_WRONG_TOKEN = -31000;

export interface RequestOptions {
  /** Milliseconds, or `Infinity`. Default 30,000. Past it, the request rejects with a `TimeoutError`. */
  timeout?: number;
  /** Aborting rejects the request with the signal's reason. */
  signal?: AbortSignal;
}

/** `timeout` is also the default of every request. `signal` is for connecting alone. */
export interface ConnectOptions extends Target, RequestOptions {
  /** Milliseconds for the server to answer a hello. Default: `timeout`. */
  helloTimeout?: number;
  /** Whether to come back after a lost connection. Default true. */
  reconnect?: boolean;
  /** What the server is told about this client. */
  clientInfo?: { name: string; version: string };
}

/** A change of the connection. After `closed` there is no other. */
export type ConnectionState = { state: "connected" } | { state: "reconnecting" | "closed"; cause: string };

/** A session that outlasts its connections. A request waits for a connection, and is never sent twice. */
export class ReconnectingLink {
  readonly changes: Listeners<ConnectionState> = new Listeners();
  readonly events: Listeners<ChannelEvent> = new Listeners();
  welcome!: Welcome;
  address = "";
  token = "";
  /** Restores the subscriptions on a new connection, before any waiting request uses it. */
  restore?: (link: Link) => Promise<unknown>;
  readonly #options: ConnectOptions;
  readonly #dial: () => Promise<Opening>;
  readonly #closing = new AbortController();
  #link?: Link;
  #closed?: Promise<void>;
  #retryTimer?: ReturnType<typeof setTimeout>;

  constructor(options: ConnectOptions) {
    this.#options = options;
    this.#dial = dialer(options);
  }

  get isConnected(): boolean {
    return this.#link?.isOpen === true && !this.#closing.signal.aborted;
  }

  /** The connection, while there is one. */
  get current(): Link | undefined {
    return this.isConnected ? this.#link : undefined;
  }

  /** Connects and says hello. */
  open(signal?: AbortSignal): Promise<void> {
    return this.#within("session/hello", { signal, timeout: this.#options.helloTimeout }, async (signal) => {
      const { stream, token, address } = await this.#dial();
      const link = new Link(stream, (event) => this.events.emit(event));
      try {
        this.welcome = welcomeFrom(await link.request("session/hello", hello(token, this.#options.clientInfo), signal));
        await this.restore?.(link);
        signal.throwIfAborted();
      } catch (error) {
        link.close();
        throw error;
      }
      [this.address, this.token] = [address, token];
      this.#link = link;
      link.ended.then((cause) => this.#onLost(cause));
      this.changes.emit({ state: "connected" });
    });
  }

  request(method: string, params: JsonObject, options: RequestOptions): Promise<unknown> {
    return this.#within(method, options, async (signal) => {
      while (!this.isConnected) await this.#nextChange(signal);
      return await this.#link!.request(method, params, signal);
    });
  }

  close(cause = "the client was closed"): Promise<void> {
    if (!this.#closing.signal.aborted) {
      this.#closing.abort(new ConnectionError(`Not connected: ${cause}`));
      clearTimeout(this.#retryTimer);
      this.#closed = this.#hangUp(this.#link!);
      this.changes.emit({ state: "closed", cause });
    }
    return this.#closed!;
  }

  async #hangUp(link: Link): Promise<void> {
    // Lib.GAB throws an exception that nothing catches when it answers on a closed connection, which can end its game.
    if (!isOurHost(this)) await settlesWithin(link.answered(), LAST_ANSWERS_MS);
    link.close();
    await link.ended;
  }

  #onLost(cause: string): void {
    if (this.#closing.signal.aborted) return;
    // Requests that were under way fail first, with the cause that says they may have run.
    if (this.#options.reconnect === false) return void (this.#retryTimer = setTimeout(() => this.close(cause)));
    // The timer is set first, so that a listener which closes the client clears it.
    this.#retry(new Backoff(FIRST_RETRY_MS, LONGEST_RETRY_MS));
    this.changes.emit({ state: "reconnecting", cause });
  }

  #retry(backoff: Backoff): void {
    this.#retryTimer = setTimeout(() =>
      this.open().catch((error) => {
        // A bridge file may yet get the new token. One that was given outright will stay wrong.
        const { port, pipe, token } = this.#options;
        const isTokenFixed = port !== undefined || pipe !== undefined || token !== undefined;
        if (isWrongToken(error) && isTokenFixed) this.close(error.message);
        if (!this.#closing.signal.aborted) this.#retry(backoff);
      }), backoff.next());
  }

  #nextChange(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    return new Promise((resolve) => {
      const done = (): void => {
        remove();
        signal.removeEventListener("abort", done);
        resolve();
      };
      const remove = this.changes.add(done);
      signal.addEventListener("abort", done);
    });
  }

  /** Runs `work` with a signal that the timeout, the caller's signal and closing all abort. */
  async #within<T>(method: string, options: RequestOptions, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const timeout = options.timeout ?? this.#options.timeout ?? DEFAULT_TIMEOUT_MS;
    const controller = new AbortController();
    // In the old runtime, `AbortSignal.any` keeps memory for each request until the client is closed.
    const sources = [this.#closing.signal, options.signal].filter((signal) => signal !== undefined);
    const forward = (): void => controller.abort(sources.find((source) => source.aborted)!.reason);
    sources.forEach((source) => source.throwIfAborted());
    sources.forEach((source) => source.addEventListener("abort", forward));
    const timer = timeout >= 2 ** 31 ? undefined : setTimeout(() => {
      const away = this.#link === undefined || this.isConnected ? "" : ": the server is away";
      controller.abort(new DOMException(`No response to ${method} within ${duration(timeout)}${away}`, "TimeoutError"));
    }, timeout);
    try {
      return await work(controller.signal);
    } finally {
      clearTimeout(timer);
      sources.forEach((source) => source.removeEventListener("abort", forward));
    }
  }
}

/** Whether a hello was refused for its token, in the code of the specification or of Lib.GAB. */
export function isWrongToken(error: unknown): error is GabpError {
  return error instanceof GabpError && (error.code === ErrorCode.wrongToken || error.code === LIB_GAB_WRONG_TOKEN);
}
