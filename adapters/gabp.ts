// A gabp-host adapter for Deno, Node and Bun. Copy this file into your game; it has no dependencies. MIT licence.
//
//   const adapter = new Adapter("mygame");
//   adapter.tool("player/heal", { description: "Heal.", params: { amount: "integer" } }, ({ amount }) => heal(amount));
//   adapter.poll(); // once a frame, or `await adapter.run()` in a program without a loop
import { connect, type Socket } from "node:net";
import process from "node:process";
import type { Readable } from "node:stream";

const PREFIX = "@gabp ";
const RECONNECT_MS = 500;

// deno-lint-ignore no-explicit-any
type Json = Record<string, any>;

/** What a handler can do besides returning its result. */
export interface CallContext {
  /** True once nobody waits for the result any more. */
  cancelled: boolean;
  progress(progress: number, total?: number, message?: string): void;
}

export interface AdapterOptions {
  /** The host's adapter port. Default: `GABP_ADAPTER_PORT`; without either, stdin and stdout are used. */
  port?: number;
  /** Default: `GABP_ADAPTER_TOKEN`. */
  token?: string;
  /** Takes the lines for the host instead of stdout. */
  output?: (line: string) => void;
}

export class Adapter {
  /** Gets the lines of stdin that are not the host's, from `poll`. */
  onLine?: (line: string) => void;
  readonly #name: string;
  readonly #options: AdapterOptions;
  readonly #tools = new Map<string, { spec: Json; handler: (args: never, context: CallContext) => unknown }>();
  readonly #channels = new Set<string>();
  readonly #calls = new Map<number, CallContext>();
  #state: Json = {};
  #inbox: string[] = [];
  #write?: (line: string) => void;
  #socket?: Socket;
  #wake?: () => void;
  #needsHello = true;
  #hasStarted = false;
  #hasEnded = false;

  constructor(name: string, options: AdapterOptions = {}) {
    this.#name = name;
    this.#options = options;
  }

  /** Offers a tool. `spec` has `description`, and `params` or `inputSchema`. The handler may return a promise. */
  tool<Args = Json>(name: string, spec: Json, handler: (args: Args, context: CallContext) => unknown): void {
    this.#tools.set(name, { spec: { ...spec, name }, handler });
    this.#needsHello = true;
    this.#wake?.();
  }

  /** Announces a channel before its first event, so that clients can subscribe in time. */
  channel(name: string): void {
    this.#needsHello ||= !this.#channels.has(name);
    this.#channels.add(name);
    this.#wake?.();
  }

  emit(channel: string, payload: unknown): void {
    if (!this.#channels.has(channel)) this.channel(channel);
    this.#send({ type: "event", channel, payload });
  }

  /** Replaces these state components. They are sent again after a reconnection. */
  publish(state: Json): void {
    this.#state = { ...this.#state, ...state };
    this.#send({ type: "state", state });
  }

  attention(
    summary: string,
    options: { severity?: "info" | "warning" | "error" | "fatal"; blocking?: boolean } = {},
  ): void {
    this.#send({ type: "attention", severity: "error", summary, ...options });
  }

  /** Runs the handlers of the calls that have come. It never blocks. Returns false once stdin has ended. */
  poll(): boolean {
    if (!this.#hasStarted) this.#start();
    this.#greet();
    const lines = this.#inbox;
    this.#inbox = [];
    for (const line of lines) {
      if (line.startsWith(PREFIX)) this.#handle(line.slice(PREFIX.length));
      else this.onLine?.(line);
    }
    return !this.#hasEnded;
  }

  /** Polls whenever there is something to do, until stdin ends. */
  async run(): Promise<void> {
    while (this.poll()) await new Promise<void>((resolve) => this.#wake = resolve);
  }

  #start(): void {
    this.#hasStarted = true;
    const port = this.#options.port ?? Number(process.env.GABP_ADAPTER_PORT);
    if (port > 0) return this.#connect(port);
    this.#write = this.#options.output ?? ((line) => process.stdout.write(line));
    this.#readLines(process.stdin).on("end", () => {
      this.#hasEnded = true;
      this.#wake?.();
    });
  }

  #connect(port: number): void {
    const socket = this.#socket = connect({ host: "127.0.0.1", port, noDelay: true }, () => {
      this.#write = (line) => socket.write(line);
      this.#needsHello = true;
      this.#wake?.();
    });
    this.#readLines(socket).on("error", () => {}).on("close", () => {
      // The next host counts its requests from 1 again, so nothing of this one may reach it.
      this.#write = undefined;
      this.#inbox = [];
      this.#calls.forEach((context) => context.cancelled = true);
      this.#calls.clear();
      setTimeout(() => this.#connect(port), RECONNECT_MS);
    });
  }

  #readLines(stream: Readable): Readable {
    let unfinished = "";
    return stream.setEncoding("utf8").on("data", (text: string) => {
      const lines = text.split("\n");
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop()!;
      this.#inbox = this.#inbox.concat(lines);
      this.#wake?.();
    });
  }

  #greet(): void {
    if (!this.#needsHello || this.#write === undefined) return;
    this.#needsHello = false;
    const token = this.#socket && (this.#options.token ?? process.env.GABP_ADAPTER_TOKEN);
    const tools = [...this.#tools.values()].map(({ spec }) => spec);
    const hello = { type: "hello", name: this.#name, token, tools, events: [...this.#channels] };
    this.#write(encode(hello) + encode({ type: "state", state: this.#state }));
  }

  #send(message: Json): void {
    this.#greet();
    this.#write?.(encode(message));
  }

  #handle(json: string): void {
    let message: Json;
    try {
      message = JSON.parse(json);
    } catch {
      return;
    }
    const { type, id } = message ?? {};
    if (type === "call") this.#call(id, message.name, message.arguments);
    if (type === "cancel" && this.#calls.has(id)) this.#calls.get(id)!.cancelled = true;
    if (type === "read" || type === "set") {
      this.#send({ type: "error", id, message: `${this.#name} cannot ${type} that` });
    }
    if (type === "refused") console.error(`gabp: ${message.message}`);
  }

  async #call(id: number, name: string, args: Json): Promise<void> {
    const answer = (message: Json): void => void (context.cancelled || this.#send(message));
    const context: CallContext = {
      cancelled: false,
      progress: (progress, total, message) => answer({ type: "progress", id, progress, total, message }),
    };
    this.#calls.set(id, context);
    try {
      const tool = this.#tools.get(name);
      if (tool === undefined) throw new Error(`${this.#name} has no tool ${name}`);
      const result = tool.handler(args as never, context);
      answer({ type: "result", id, result: result instanceof Promise ? await result : result });
    } catch (error) {
      answer({ type: "error", id, message: error instanceof Error ? error.message : String(error) });
    }
    if (this.#calls.get(id) === context) this.#calls.delete(id);
  }
}

function encode(message: Json): string {
  return `${PREFIX}${JSON.stringify(message)}\n`;
}
