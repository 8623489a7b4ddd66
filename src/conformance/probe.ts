import { encodeFrame, FrameDecoder, type FrameLimits } from "../gabp/framing.ts";
import type { ByteStream } from "../system/byte_stream.ts";
import { delay, settlesWithin } from "../system/delay.ts";
import { asciiJson, isObject, type JsonObject } from "../text/json.ts";
import { duration, messageOf, quote } from "../text/wording.ts";
import type { Observer } from "./observer.ts";
import { describe, type Reply, replyIn, request } from "./reply.ts";

/** Long enough for a server to have read what came before. */
export const PAUSE_MS = 20;
const PARTING_SHARE = 0.05;
const LIMITS: FrameLimits = { header: 16 * 1024, body: 64 * 1024 * 1024, bodyLimitName: "of this checker" };
const utf8 = new TextDecoder("utf-8", { fatal: true });

/** A message, or any text in its place, as the bytes of a frame. */
export function frameOf(message: JsonObject | string): Uint8Array {
  // Raw non-ASCII text has checks of its own, and a server that cannot read it should fail only those.
  return new TextEncoder().encode(encodeFrame(typeof message === "string" ? message : asciiJson(message)));
}

/** One connection to the server. Unlike a client it sends any bytes and takes any reply. Every wait has an end. */
export class Probe {
  /** The channels that this connection has asked for. */
  readonly channels = new Set<string>();
  /** How many events have come. */
  events = 0;
  readonly #stream: ByteStream;
  readonly #observer: Observer;
  readonly #timeout: number;
  readonly #waiting = new Map<unknown, (reply: Reply) => void>();
  readonly #answered = new Set<unknown>();
  readonly #lastSeq = new Map<string, number>();
  readonly #reading: Promise<void>;
  #writing = Promise.resolve();
  /** The id of a request so broken that its error may come under any id. */
  #nameless?: string;
  /** The last response that no request was waiting for. */
  #stray?: Reply;
  #end?: Reply;

  constructor(stream: ByteStream, observer: Observer, timeout: number) {
    this.#stream = stream;
    this.#observer = observer;
    this.#timeout = timeout;
    this.#reading = this.#read();
  }

  ask(method: string, params?: JsonObject, timeout?: number): Promise<Reply> {
    const message = request(method, params);
    this.write(frameOf(message));
    return this.replyTo(message.id, timeout);
  }

  /** Sends what is no valid request. A server cannot be asked to find the id in it, if it has one. */
  sendInvalid(message: JsonObject | string): Promise<Reply> {
    this.#nameless = isObject(message) && typeof message.id === "string" ? message.id : crypto.randomUUID();
    this.write(frameOf(message));
    return this.replyTo(this.#nameless);
  }

  /** Queues one write. A write that fails or sticks shows in the reply that does not come. */
  write(bytes: Uint8Array): void {
    this.#writing = this.#writing.then(() => this.#stream.write(bytes)).catch(() => {});
  }

  /** Sends a request in pieces that end at `cuts`, with pauses so that the server reads each by itself. */
  async sendInPieces(id: string, bytes: Uint8Array, cuts: number[]): Promise<Reply> {
    const reply = this.replyTo(id, this.#timeout + cuts.length * PAUSE_MS);
    let start = 0;
    for (const end of cuts) {
      this.write(bytes.subarray(start, start = end));
      await delay(PAUSE_MS);
    }
    this.write(bytes.subarray(start));
    return reply;
  }

  /** The reply to a request that the caller writes itself. */
  async replyTo(id: string, timeout: number = this.#timeout): Promise<Reply> {
    if (this.#end !== undefined) return this.#end;
    const reply = new Promise<Reply>((resolve) => this.#waiting.set(id, resolve));
    if (await settlesWithin(reply, timeout)) return reply;
    const other = this.#stray === undefined ? "" : ` (another id ${describe(this.#stray)})`;
    return { kind: "silent", cause: `got no response within ${duration(timeout)}${other}` };
  }

  /** Lets the server close first if it will, so that one which serves a bridge at a time is ready for the next. */
  async close(): Promise<void> {
    this.#writing.then(() => this.#stream.end()).catch(() => {});
    await settlesWithin(this.#reading, this.#timeout * PARTING_SHARE);
    this.#finish({ kind: "closed", cause: "was given up" });
    this.#stream.close();
    await settlesWithin(this.#reading, this.#timeout);
  }

  async #read(): Promise<void> {
    const decoder = new FrameDecoder(() => LIMITS);
    let opening: string | undefined = "";
    try {
      for (let chunk; this.#end === undefined && (chunk = await this.#stream.read()) !== null;) {
        if (opening !== undefined) opening += String.fromCharCode(...chunk.subarray(0, LIMITS.header));
        decoder.push(chunk);
        for (let body; (body = decoder.next()) !== undefined;) {
          if (opening !== undefined) this.#observer.onFirstFrame(opening);
          opening = undefined;
          this.#receive(parse(body));
        }
        opening = opening?.slice(0, LIMITS.header);
      }
      this.#finish({ kind: "closed", cause: "got no response: the server closed the connection" });
    } catch (error) {
      this.#observer.note("frames", "fail", messageOf(error));
      this.#finish({ kind: "garbled", cause: `got a frame that cannot be read: ${messageOf(error)}` });
    }
  }

  #receive(message: JsonObject): void {
    const isEvent = message.type === "event";
    const id = isEvent || this.#waiting.has(message.id) || this.#answered.has(message.id)
      ? message.id
      : this.#nameless ?? message.id;
    this.#observer.onMessage(id === message.id ? message : { ...message, id });
    if (isEvent) {
      this.events++;
      return this.#observer.onEvent(message, this.channels, this.#lastSeq);
    }
    if (message.type === "request") return;
    const resolve = this.#waiting.get(id);
    this.#observer.onResponse(message, resolve !== undefined, this.#answered.has(message.id));
    if (resolve === undefined) return void (this.#stray = replyIn(message));
    this.#waiting.delete(id);
    this.#answered.add(id);
    resolve(replyIn(message));
  }

  #finish(end: Reply): void {
    this.#end ??= end;
    for (const resolve of this.#waiting.values()) resolve(this.#end);
  }
}

function parse(body: Uint8Array): JsonObject {
  let message: unknown;
  try {
    message = JSON.parse(utf8.decode(body));
  } catch (error) {
    const fault = error instanceof SyntaxError ? "JSON" : "UTF-8";
    throw new Error(`its body is not valid ${fault} (Content-Length must count the bytes of UTF-8, not characters)`);
  }
  if (isObject(message)) return message;
  throw new Error(`its body must be a JSON object, got ${quote(message, 40)}`);
}
