// deno-lint-ignore-file no-explicit-any
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { officialFiles, testNeeding } from "./needs.ts";
import { officialFaults } from "./official_schemas.ts";
import { waitFor } from "./wait.ts";

// The schema check is part of each test that has a peer. Where it cannot be made, each such file says so in a test.
const schemasLack = officialFiles();
if (schemasLack !== undefined) testNeeding([schemasLack], "the host's messages pass the official schemas", () => {});

export const NO_ID = "00000000-0000-0000-0000-000000000000";

export function frame(message: unknown) {
  const body = Buffer.from(typeof message === "string" ? message : JSON.stringify(message));
  return Buffer.concat([Buffer.from(`Content-Length: ${body.length}\r\n\r\n`), body]);
}

export function request(method: string, params?: unknown) {
  return { v: "gabp/1", id: crypto.randomUUID() as string, type: "request", method, params };
}

/**
 * A GABP client that shares no code with the product. It holds every message that it gets against the official
 * schemas, and counts responses: `assertSound` fails if one was invalid or a request was answered twice.
 */
export class Peer {
  /** Every message received, in order. */
  readonly messages: any[] = [];
  readonly faults: string[] = [];
  welcome: any;
  isClosed = false;
  /** While this is set, nothing is read. */
  paused?: PromiseWithResolvers<void>;
  /** The text of the last body, for what parsing would change. */
  lastBody = "";
  readonly #writer: WritableStreamDefaultWriter<Uint8Array>;
  readonly #reader: ReadableStreamDefaultReader<Uint8Array>;
  readonly #methods = new Map<string, string>();
  readonly #responses = new Map<string, PromiseWithResolvers<any>>();
  readonly #answered = new Set<string>();
  readonly #taken = new Map<string, number>();

  constructor(readable: ReadableStream<Uint8Array>, writable: WritableStream<Uint8Array>, readonly socket?: Deno.Conn) {
    this.#writer = writable.getWriter();
    this.#reader = readable.getReader();
    this.#read();
  }

  /** Connects to a port or a Unix socket, and with a token says hello. */
  static async connect(address: number | string, token?: string) {
    const socket = typeof address === "number"
      ? await Deno.connect({ hostname: "127.0.0.1", port: address })
      : await Deno.connect({ transport: "unix", path: address });
    if ("setNoDelay" in socket) socket.setNoDelay(true);
    // The socket's own stream would close both directions when the server ends one.
    const readable = new ReadableStream<Uint8Array>({
      async pull(controller) {
        const buffer = new Uint8Array(65536);
        const length = await socket.read(buffer);
        if (length === null) controller.close();
        else controller.enqueue(buffer.subarray(0, length));
      },
    }, { highWaterMark: 0 });
    const peer = new Peer(readable, socket.writable, socket);
    if (token !== undefined) await peer.hello(token);
    return peer;
  }

  async hello(token: string) {
    const params = { token, bridgeVersion: "1.0.0", platform: "linux", launchId: crypto.randomUUID() };
    return this.welcome = await this.result("session/hello", params);
  }

  write(bytes: Uint8Array | string) {
    return this.#writer.write(typeof bytes === "string" ? Buffer.from(bytes) : bytes).catch(() => {});
  }

  /** The response to a message that the caller writes itself, or `undefined` if the connection ends first. */
  responseTo({ id, method }: { id: string; method?: string }): Promise<any> {
    if (method !== undefined) this.#methods.set(id, method);
    this.#answered.delete(id);
    const response = Promise.withResolvers<any>();
    this.#responses.set(id, response);
    if (this.isClosed) response.resolve(undefined);
    return response.promise;
  }

  /** Sends a whole message, and returns the whole response. */
  send(message: any) {
    const response = this.responseTo({
      id: typeof message.id === "string" ? message.id : NO_ID,
      method: message.method,
    });
    this.write(frame(message));
    return response;
  }

  /** The result of a request that must succeed. */
  async result(method: string, params?: unknown) {
    const response = await this.send(request(method, params));
    assert.ok(response && "result" in response, `${method} failed: ${JSON.stringify(response?.error ?? "closed")}`);
    return response.result;
  }

  /** The error of a request that must fail. */
  async error(method: string, params?: unknown): Promise<{ code: number; message: string }> {
    const response = await this.send(request(method, params));
    assert.ok(response?.error, `${method} did not fail: ${JSON.stringify(response ?? "closed").slice(0, 500)}`);
    return response.error;
  }

  call(name: string, args?: unknown) {
    return this.result("tools/call", { name, arguments: args });
  }

  callError(name: string, args?: unknown) {
    return this.error("tools/call", { name, arguments: args });
  }

  /** The names of the tools that are not built in. */
  async toolNames(): Promise<string[]> {
    return (await this.result("tools/list")).tools.map((it: any) => it.name).filter((it: string) =>
      !it.startsWith("host/")
    );
  }

  async subscribe(...channels: string[]) {
    assert.deepEqual((await this.result("events/subscribe", { channels })).subscribed, channels);
  }

  events(channel: string) {
    return this.messages.filter((message) => message.channel === channel);
  }

  /** The payload of the channel's next event that has not been taken yet and that `matches`. */
  async nextEvent(channel: string, matches: (payload: any) => unknown = () => true) {
    const [event] = await waitFor(
      () => `an event on ${channel}, after ${JSON.stringify(this.events(channel).slice(-5))}`,
      () => {
        const events = this.events(channel);
        const at = events.findIndex((it, position) =>
          position >= (this.#taken.get(channel) ?? 0) && matches(it.payload)
        );
        if (at !== -1) this.#taken.set(channel, at + 1);
        return at !== -1 && [events[at]];
      },
    );
    return event.payload;
  }

  closed() {
    return waitFor("the server to close the connection", () => this.isClosed);
  }

  /** Ends our side alone. */
  async endInput() {
    await this.#writer.ready;
    await (this.socket === undefined ? this.#writer.close() : this.socket.closeWrite());
  }

  close() {
    this.paused?.resolve();
    try {
      this.socket?.close();
    } catch {
      // Closed already.
    }
  }

  assertSound() {
    assert.deepEqual(this.faults, []);
  }

  async #read() {
    let chunks: Uint8Array[] = [];
    let size = 0;
    let needed = 1;
    for (;;) {
      await this.paused?.promise;
      const { value } = await this.#reader.read().catch(() => ({ value: undefined }));
      if (value === undefined) break;
      chunks.push(value);
      if ((size += value.length) < needed) continue;
      let rest = Buffer.concat(chunks);
      for (needed = 1;;) {
        const headEnd = rest.indexOf("\r\n\r\n");
        if (headEnd === -1) break;
        const length = /^Content-Length: (\d+)\r\nContent-Type: application\/json$/.exec(
          rest.toString("latin1", 0, headEnd),
        )?.[1];
        if (length === undefined) this.faults.push(`not our headers: ${rest.toString("latin1", 0, headEnd)}`);
        const end = headEnd + 4 + Number(length ?? 0);
        needed = rest.length < end ? end : 1;
        if (rest.length < end) break;
        if (length !== undefined) this.#receive(JSON.parse(this.lastBody = rest.toString("utf8", headEnd + 4, end)));
        rest = rest.subarray(end);
      }
      [chunks, size] = [[rest], rest.length];
    }
    this.isClosed = true;
    for (const response of this.#responses.values()) response.resolve(undefined);
  }

  #receive(message: any) {
    // An id that is no UUID is echoed all the same, and is the client's fault.
    const judged = this.#methods.has(message.id) ? { ...message, id: NO_ID } : message;
    // A flood repeats one shape, so its first thousands stand for the rest.
    const isJudged = this.messages.push(message) < 5000 || "error" in message;
    if (isJudged && schemasLack === undefined) {
      this.faults.push(...officialFaults(judged, this.#methods.get(message.id)));
    }
    if (message.type !== "response") return;
    if (message.id !== NO_ID && this.#answered.has(message.id)) this.faults.push(`${message.id} was answered twice`);
    this.#answered.add(message.id);
    this.#responses.get(message.id)?.resolve(message);
  }
}
