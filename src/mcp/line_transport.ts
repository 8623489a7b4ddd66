import {
  deserializeMessage,
  type JSONRPCMessage,
  ProtocolErrorCode,
  serializeMessage,
  type Transport,
} from "@modelcontextprotocol/server";
import type { Limits } from "../service/limits.ts";
import type { GatheredWriter } from "../system/gathered_writer.ts";
import { plainMembersOf, textNestsDeeperThan } from "../text/json.ts";
import { LineSplitter } from "../text/output/line_splitter.ts";
import { wellFormedJson } from "./well_formed.ts";

/** The levels of a request around a tool's arguments. */
const ENVELOPE_DEPTH = 2;
const utf8 = new TextDecoder();

/**
 * MCP's messages, one to a line. The SDK's own transport would drop the open requests unanswered at the end of the
 * input, end the connection at a long line, and build a value of any depth.
 */
export class LineTransport implements Transport {
  onmessage?: Transport["onmessage"];
  onclose?: Transport["onclose"];
  /** Hears each message before the SDK does. */
  onReceived?: (message: JSONRPCMessage) => void;
  readonly #writer: GatheredWriter;
  readonly #limits: Limits;
  readonly #warn: (text: string) => void;
  readonly #lines: LineSplitter;
  #isClosed = false;

  constructor(writer: GatheredWriter, limits: Limits, warn: (text: string) => void) {
    this.#writer = writer;
    this.#limits = limits;
    this.#warn = warn;
    this.#lines = new LineSplitter(() => limits.message_size, (line, wasCut) => this.#receive(line, wasCut));
  }

  /** Takes bytes from the client. */
  push(chunk: Uint8Array): void {
    if (!this.#isClosed) this.#lines.push(chunk);
  }

  start(): Promise<void> {
    return Promise.resolve();
  }

  send(message: JSONRPCMessage): Promise<void> {
    if (!this.#isClosed) this.#writer.write(wellFormedJson(serializeMessage(message)));
    return Promise.resolve();
  }

  close(): Promise<void> {
    const wasOpen = !this.#isClosed;
    this.#isClosed = true;
    if (wasOpen) this.onclose?.();
    return Promise.resolve();
  }

  #receive(line: Uint8Array, wasCut: boolean): void {
    const { message_size, json_depth } = this.#limits;
    if (wasCut) {
      const cause = `An MCP message is longer than ${message_size} bytes (limits.message_size)`;
      return this.#refuse(ProtocolErrorCode.InvalidRequest, cause);
    }
    const text = utf8.decode(line);
    if (textNestsDeeperThan(text, json_depth + ENVELOPE_DEPTH)) {
      const cause = `The arguments nest deeper than ${json_depth} levels (limits.json_depth)`;
      return this.#refuse(ProtocolErrorCode.InvalidParams, cause, plainMembersOf(text).id);
    }
    let message: JSONRPCMessage;
    try {
      message = deserializeMessage(text);
    } catch {
      if (text.trim() !== "") this.#warn("MCP: ignored a line that is not a JSON-RPC message");
      return;
    }
    this.onReceived?.(message);
    this.onmessage?.(message);
  }

  #refuse(code: number, message: string, id?: unknown): void {
    this.#warn(message);
    const to = typeof id === "string" || typeof id === "number" ? { id } : {};
    this.send({ jsonrpc: "2.0", ...to, error: { code, message } });
  }
}
