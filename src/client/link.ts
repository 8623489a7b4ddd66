import { ErrorCode, GabpError } from "../gabp/error_codes.ts";
import { encodeFrame, FrameDecoder } from "../gabp/framing.ts";
import { NO_ID, PROTOCOL } from "../gabp/messages.ts";
import type { ChannelEvent } from "../service/service.ts";
import { type ByteStream, readToEnd } from "../system/byte_stream.ts";
import { GatheredWriter } from "../system/gathered_writer.ts";
import { asciiJson, isObject, type JsonObject, parseExactJson } from "../text/json.ts";
import { messageOf } from "../text/wording.ts";
import { VERSION } from "../version.ts";

const LIMITS = { header: 64 * 1024, body: 512 * 1024 * 1024, bodyLimitName: "the client's" };
const CHANGING_METHODS = new Set(["tools/call", "calls/start", "state/set"]);
const utf8 = new TextDecoder();

/** The server cannot be reached, or the connection ended before it answered. */
export class ConnectionError extends Error {
  override readonly name = "ConnectionError";
}

/** The connection ended after a request that changes something had been sent. */
export class OutcomeUnknownError extends ConnectionError {
  constructor(cause: string) {
    super(`${cause}. The request was not repeated, and may have run`);
  }
}

/** The params of `session/hello`. */
export function hello(token: string, clientInfo = { name: "gabp-host", version: VERSION }): JsonObject {
  const platform = Deno.build.os === "windows" ? "windows" : Deno.build.os === "darwin" ? "macos" : "linux";
  return { token, bridgeVersion: VERSION, platform, launchId: crypto.randomUUID(), clientInfo };
}

/** One connection to a server: requests matched to their responses, and events handed on. */
export class Link {
  /** Resolves with the cause when the connection has ended. */
  readonly ended: Promise<string>;
  readonly #stream: ByteStream;
  readonly #writer: GatheredWriter;
  readonly #onEvent: (event: ChannelEvent) => void;
  /** Every request that has no response yet, also those that nobody waits for any more. */
  readonly #pending = new Map<string, PromiseWithResolvers<unknown> & { method: string }>();
  #onAnswered?: () => void;
  #cause = "the server closed the connection";
  #isOpen = true;

  constructor(stream: ByteStream, onEvent: (event: ChannelEvent) => void) {
    this.#stream = stream;
    this.#writer = new GatheredWriter(stream);
    this.#onEvent = onEvent;
    this.ended = this.#read();
  }

  get isOpen(): boolean {
    return this.#isOpen;
  }

  /** Sends a request once. Aborting stops the wait; GABP has no way to take the request back. */
  async request(method: string, params: JsonObject, signal?: AbortSignal): Promise<unknown> {
    signal?.throwIfAborted();
    if (!this.#isOpen) throw new ConnectionError(`Cannot send ${method}: ${this.#cause}`);
    const id = crypto.randomUUID();
    const response = Promise.withResolvers<unknown>();
    const onAbort = (): void => response.reject(signal!.reason);
    // Servers built on Lib.GAB take `Content-Length` for characters, and hang on anything but ASCII.
    this.#writer.write(encodeFrame(asciiJson({ v: PROTOCOL, id, type: "request", method, params })));
    this.#pending.set(id, { ...response, method });
    signal?.addEventListener("abort", onAbort);
    try {
      return await response.promise;
    } finally {
      signal?.removeEventListener("abort", onAbort);
    }
  }

  /** Resolves when every request has had its response, or the connection has ended. */
  async answered(): Promise<void> {
    if (this.#pending.size > 0) await Promise.race([this.ended, new Promise<void>((done) => this.#onAnswered = done)]);
  }

  close(): void {
    if (this.#isOpen) this.#cause = "the client was closed";
    this.#isOpen = false;
    this.#stream.close();
  }

  async #read(): Promise<string> {
    const decoder = new FrameDecoder(() => LIMITS);
    try {
      await readToEnd(this.#stream, (chunk) => {
        decoder.push(chunk);
        for (let body = decoder.next(); body !== undefined; body = decoder.next()) {
          this.#receive(parseExactJson(utf8.decode(body)));
        }
      });
    } catch (error) {
      this.#cause = `the server does not speak GABP (${messageOf(error)})`;
    }
    this.#isOpen = false;
    this.#stream.close();
    for (const { method, reject } of this.#pending.values()) {
      const Failure = CHANGING_METHODS.has(method) ? OutcomeUnknownError : ConnectionError;
      reject(new Failure(`No response to ${method}: ${this.#cause}`));
    }
    return this.#cause;
  }

  #receive(message: unknown): void {
    if (!isObject(message)) return;
    const { type, id, channel, seq, payload, result, error } = message;
    if (type === "event") return this.#onEvent({ channel: String(channel), seq: Number(seq), payload });
    if (type !== "response") return;
    const response = this.#pending.get(String(id));
    if (this.#pending.delete(String(id)) && this.#pending.size === 0) this.#onAnswered?.();
    // Lib.GAB sends both `result` and `error`, one of them null.
    if (!isObject(error)) return response?.resolve(result ?? null);
    const code = typeof error.code === "number" ? error.code : ErrorCode.internal;
    if (id === NO_ID) this.#cause = `the server said "${error.message}" (${code})`;
    response?.reject(new GabpError(code, String(error.message), error.data ?? undefined));
  }
}
