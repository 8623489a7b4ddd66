import { serveStdio, type StdioServerHandle } from "@modelcontextprotocol/server/stdio";
import type { Limits } from "../service/limits.ts";
import type { Service } from "../service/service.ts";
import { type ByteStream, readToEnd } from "../system/byte_stream.ts";
import { settlesWithin } from "../system/delay.ts";
import { GatheredWriter } from "../system/gathered_writer.ts";
import { provideNodeGlobals } from "../system/runtime.ts";
import { ClientContext, withoutRepeats } from "./client_context.ts";
import { clientName } from "./clients.ts";
import { LineTransport } from "./line_transport.ts";
import { RequestRouter } from "./server.ts";

// A client that has ended our input may still be reading, as in `cat requests | …`, or it may be gone.
const HALF_CLOSE_MS = 2000;
const FAREWELL_MS = 500;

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

    const transport = new LineTransport(writer, limits, warn);
    transport.onReceived = (message) => {
      const name = clientName(message);
      if (name) service.introduce?.(name);
    };
    this.#handle = serveStdio(({ era }) => new RequestRouter(context, era).sendNotifications().mcp, {
      transport,
      onerror: ({ message }) => warn(`MCP: ${message}`),
    });
    this.ended = this.#read(stream, transport);
  }

  /** Lets the client have the answers that are due, and closes the service. */
  async close(): Promise<void> {
    await settlesWithin(this.#context.idle(), FAREWELL_MS);
    this.#context.close();
    await settlesWithin(this.#context.idle(), FAREWELL_MS);
    await this.#handle.close();
    await settlesWithin(this.#writer.end(), HALF_CLOSE_MS);
  }

  async #read(stream: ByteStream, transport: LineTransport): Promise<number> {
    await readToEnd(stream, (chunk) => {
      transport.push(chunk);
      return this.#writer.drainedTo(this.#context.limits.subscriber_backlog);
    });
    this.#context.tools.holds.clientLeft(HALF_CLOSE_MS);
    await settlesWithin(this.#context.idle(), HALF_CLOSE_MS);
    return 0;
  }
}
