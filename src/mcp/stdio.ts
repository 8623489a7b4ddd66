import { PassThrough, Writable } from "node:stream";
import { ProtocolErrorCode } from "@modelcontextprotocol/server";
import { serveStdio, type StdioServerHandle, StdioServerTransport } from "@modelcontextprotocol/server/stdio";
import type { Limits } from "../host/limits.ts";
import type { Service } from "../host/service.ts";
import { type ByteStream, readToEnd } from "../system/byte_stream.ts";
import { settlesWithin } from "../system/delay.ts";
import { GatheredWriter } from "../system/gathered_writer.ts";
import { provideNodeGlobals } from "../system/runtime.ts";
import { plainMembersOf, textNestsDeeperThan } from "../text/json.ts";
import { LineSplitter } from "../text/line_splitter.ts";
import { ClientContext, withoutRepeats } from "./client_context.ts";
import { RequestRouter } from "./server.ts";

// A client that has ended our input may still be reading, as in `cat requests | …`, or it may be gone.
const HALF_CLOSE_MS = 2000;
const FAREWELL_MS = 500;
/** The levels of a request around a tool's arguments. */
const ENVELOPE_DEPTH = 2;
const utf8 = new TextDecoder();

/** Serves MCP to the one client at the other end of a stream. */
export class StdioEndpoint {
  /** Resolves with an exit code when the client has left. */
  readonly ended: Promise<number>;
  readonly #context: ClientContext;
  readonly #writer: GatheredWriter;
  readonly #handle: StdioServerHandle;

  constructor(stream: ByteStream, service: Service, limits: Limits, warn: (text: string) => void) {
    provideNodeGlobals();
    const writer = this.#writer = new GatheredWriter(stream);
    const isBehind = (): boolean => writer.backlog > limits.subscriber_backlog;
    const context = this.#context = new ClientContext(service, { limits, warn: withoutRepeats(warn), isBehind });

    // The SDK is given streams of our own: at the end of the real input it would drop the open requests unanswered.
    const input = new PassThrough();
    const output = new Writable({
      decodeStrings: false,
      highWaterMark: Number.MAX_SAFE_INTEGER,
      write(text: string, _encoding, done): void {
        writer.write(text);
        done();
      },
    });
    const transport = new StdioServerTransport(input, output, { maxBufferSize: Number.MAX_SAFE_INTEGER });
    this.#handle = serveStdio(({ era }) => new RequestRouter(context, era).sendNotifications().mcp, {
      transport,
      onerror: ({ message }) =>
        warn(`MCP: ${message.startsWith("[") ? "ignored a line that is not a JSON-RPC message" : message}`),
    });
    const refuse = (code: number, message: string, id?: unknown): void => {
      warn(message);
      const to = typeof id === "string" || typeof id === "number" ? { id } : {};
      transport.send({ jsonrpc: "2.0", ...to, error: { code, message } }).catch(() => {});
    };
    // The limits are kept here: the SDK's own would end the connection, and it would build any value first.
    const lines = new LineSplitter(() => limits.message_size, (line, wasCut) => {
      const { message_size, json_depth } = limits;
      const text = utf8.decode(line);
      if (wasCut) {
        refuse(
          ProtocolErrorCode.InvalidRequest,
          `An MCP message is longer than ${message_size} bytes (limits.message_size)`,
        );
      } else if (textNestsDeeperThan(text, json_depth + ENVELOPE_DEPTH)) {
        const message = `The arguments nest deeper than ${json_depth} levels (limits.json_depth)`;
        refuse(ProtocolErrorCode.InvalidParams, message, plainMembersOf(text).id);
      } else input.write(`${text}\n`);
    });
    this.ended = this.#read(stream, lines);
  }

  /** Lets the client have the answers that are due, and closes the service. */
  async close(): Promise<void> {
    await settlesWithin(this.#context.idle(), FAREWELL_MS);
    this.#context.close();
    await settlesWithin(this.#context.idle(), FAREWELL_MS);
    await this.#handle.close();
    await settlesWithin(this.#writer.end(), HALF_CLOSE_MS);
  }

  async #read(stream: ByteStream, lines: LineSplitter): Promise<number> {
    await readToEnd(stream, (chunk) => {
      lines.push(chunk);
      return this.#writer.drainedTo(this.#context.limits.subscriber_backlog);
    });
    await settlesWithin(this.#context.idle(), HALF_CLOSE_MS);
    return 0;
  }
}
