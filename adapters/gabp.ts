// A gabp-host adapter for Deno, Node and Bun. Copy this file into your game; it has no dependencies. MIT licence.
//
//   const adapter = new Adapter("mygame");
//   adapter.tool("player/heal", { description: "Heal.", params: { amount: "integer" } }, ({ amount }) => heal(amount));
//   adapter.poll(); // once a frame, or `await adapter.run()` in a program without a loop
import { readFileSync } from "node:fs";
import { connect, type Socket } from "node:net";
import process from "node:process";
import type { Readable } from "node:stream";
import { clearInterval, setInterval } from "node:timers";

const PREFIX = "@gabp ";
const RETRY_MS = 500;
const MOST_UNSENT = 64 << 20;

// deno-lint-ignore no-explicit-any
type Json = Record<string, any>;

/** What a handler can do besides returning its result. */
export interface CallContext {
  /** True once nobody waits for the result any more. */
  cancelled: boolean;
  progress(progress: number, total?: number, message?: string): void;
}

export interface AdapterOptions {
  /** The host's adapter port. Default: `GABP_ADAPTER_PORT`, else the one in the bridge file. */
  port?: number;
  /** Default: `GABP_ADAPTER_TOKEN`, else the one in the bridge file. */
  token?: string;
  bridgeFile?: string;
  /** Chooses stdio, and takes the lines for the host instead of stdout. */
  output?: (line: string) => void;
}

export class Adapter {
  /** If set, the adapter reads stdin on any link, and `poll` passes on the lines that are not the host's. */
  onLine?: (line: string) => void;
  readonly #name: string;
  readonly #options: AdapterOptions;
  readonly #usesStdio: boolean;
  readonly #tools = new Map<string, { spec: Json; handler: (args: never, context: CallContext) => unknown }>();
  readonly #channels = new Set<string>();
  readonly #state = new Map<string, unknown>();
  readonly #calls = new Map<number, CallContext>();
  readonly #warned = new Set<string>();
  #inbox: (() => void)[] = [];
  #unsentAttention = "";
  #write?: (text: string) => void;
  #socket?: Socket;
  #stdin?: Readable;
  #token?: string;
  #wake?: () => void;
  #nextTry = 0;
  #needsHello = true;
  #hasGreeted = false;
  #isClosed = false;

  constructor(name: string, options: AdapterOptions = {}) {
    const port = options.port || Number(variable("GABP_ADAPTER_PORT"));
    this.#name = name;
    this.#options = { ...options, port, token: options.token ?? variable("GABP_ADAPTER_TOKEN") };
    this.#usesStdio = !port && (options.output ?? variable("GABP_ADAPTER_STDIO")) !== undefined;
  }

  /** Offers a tool. `spec` has `description`, and `params` or `inputSchema`. The handler may return a promise. */
  tool<Args = Json>(name: string, spec: Json, handler: (args: Args, context: CallContext) => unknown): void {
    this.#tools.set(name, { spec: parse(stringify({ ...spec, name }))!, handler });
    this.#needsHello = true;
    this.#wake?.();
  }

  /** Announces a channel before its first event, so that clients can subscribe in time. */
  channel(name: string): void {
    if (this.#channels.has(name)) return;
    this.#channels.add(name);
    this.#needsHello = true;
    this.#wake?.();
  }

  emit(channel: string, payload?: unknown): void {
    this.channel(channel);
    this.#tell({ type: "event", channel, payload });
  }

  /** Replaces these state components. Each new host gets them again. */
  publish(state: Json): void {
    for (const [name, value] of Object.entries(state)) this.#state.set(name, value);
    this.#tell({ type: "state", state });
  }

  /** Tells the agent of something urgent. Without a host, the latest one waits for the next. */
  attention(
    summary: string,
    options: { severity?: "info" | "warning" | "error" | "fatal"; blocking?: boolean } = {},
  ): void {
    const line = this.#encodeOrWarn({ type: "attention", severity: "error", summary, ...options });
    if (this.#hasGreeted) this.#send(line);
    else this.#unsentAttention = line;
  }

  /** Runs the handlers of the calls that have come, and never waits. False once stdin has ended, or after `close`. */
  poll(): boolean {
    if (this.#isClosed) return false;
    if (this.#stdin === undefined && (this.#usesStdio || this.onLine)) this.#readStdin();
    if (!this.#usesStdio && this.#socket === undefined && performance.now() >= this.#nextTry) this.#connect();
    if (this.#needsHello && this.#write) this.#send("");
    for (const work of this.#inbox.splice(0)) work();
    return !this.#isClosed;
  }

  /** Polls whenever there is something to do, until stdin ends or `close` is called. */
  async run(): Promise<void> {
    const timer = setInterval(() => this.#wake?.(), RETRY_MS / 2);
    try {
      while (this.poll()) if (!this.#needsHello || !this.#write) await new Promise<void>((wake) => this.#wake = wake);
    } finally {
      clearInterval(timer);
    }
  }

  close(): void {
    this.#isClosed = true;
    this.#stdin?.destroy();
    this.#socket?.end();
    this.#drop();
    this.#wake?.();
  }

  #later(work: () => void): void {
    this.#inbox.push(work);
    this.#wake?.();
  }

  #readStdin(): void {
    if (this.#usesStdio) this.#write = this.#options.output ?? ((text) => process.stdout.write(text));
    this.#stdin = process.stdin.on("end", () => this.#later(() => this.#isClosed = true));
    readLines(this.#stdin, (line) => {
      if (this.#usesStdio && line.startsWith(PREFIX)) this.#receive(line);
      else this.#later(() => this.onLine?.(line.replace(/\r$/, "")));
    });
  }

  #connect(): void {
    this.#nextTry = performance.now() + RETRY_MS;
    const { port: givenPort, token, bridgeFile } = this.#options;
    const found = givenPort && token ? {} : bridgeMetadata(bridgeFile);
    const port = givenPort || found.adapterPort;
    this.#token = token ?? (found.adapterPort === port ? found.adapterToken : undefined);
    if (!(port > 0 && port < 65536) || !this.#token) return;
    const socket = this.#socket = connect({ host: "127.0.0.1", port }, () => {
      if (this.#socket !== socket) return;
      // The connection alone must not keep a game alive whose loop has ended.
      socket.setNoDelay(true).unref();
      this.#write = (text) => socket.writableLength > MOST_UNSENT ? socket.destroy() : socket.write(text);
      this.#wake?.();
    });
    socket.on("error", () => {}).on("close", () => this.#drop());
    readLines(socket, (line) => line.startsWith(PREFIX) && this.#receive(line));
  }

  #drop(): void {
    // The next host counts its requests from 1 again, so no answer for this one may reach it.
    for (const context of this.#calls.values()) context.cancelled = true;
    this.#calls.clear();
    this.#socket = this.#write = undefined;
    this.#needsHello = true;
    this.#hasGreeted = false;
  }

  #send(line: string): void {
    this.#write?.(this.#needsHello ? this.#greeting() + line : line);
  }

  #greeting(): string {
    const tools = [...this.#tools.values()].map(({ spec }) => spec);
    let text = encode({ type: "hello", name: this.#name, token: this.#token, tools, events: [...this.#channels] });
    if (!this.#hasGreeted) {
      for (const [name, value] of this.#state) text += this.#encodeOrWarn({ type: "state", state: { [name]: value } });
      text += this.#unsentAttention;
    }
    this.#unsentAttention = "";
    this.#needsHello = false;
    this.#hasGreeted = true;
    return text;
  }

  #tell(message: Json): void {
    if (this.#hasGreeted) this.#send(this.#encodeOrWarn(message));
  }

  // Throwing here would crash the game only while a host is watching.
  #encodeOrWarn(message: Json): string {
    try {
      return encode(message);
    } catch (error) {
      this.#warn(`dropped one ${message.type} message, which cannot be JSON: ${messageOf(error)}`);
      return "";
    }
  }

  #warn(text: string): void {
    if (!this.#warned.has(text)) console.error(`gabp: ${text}`);
    this.#warned.add(text);
  }

  #receive(line: string): void {
    const message = parse(line.slice(PREFIX.length)) ?? {};
    const { type, id } = message;
    if (type === "call" || type === "read" || type === "set") {
      const context: CallContext = {
        cancelled: false,
        progress: (progress, total, message) => {
          if (this.#calls.get(id) === context) this.#tell({ type: "progress", id, progress, total, message });
        },
      };
      this.#calls.set(id, context);
      // A call that timed out while the game was paused must not run afterwards.
      this.#later(() => context.cancelled || this.#run(message, context));
    } else if (type === "cancel" && this.#calls.has(id)) {
      this.#calls.get(id)!.cancelled = true;
      this.#calls.delete(id);
    } else if (type === "refused") this.#warn(message.message);
  }

  async #run({ type, id, name, arguments: args }: Json, context: CallContext): Promise<void> {
    let line: string;
    let cause = "";
    try {
      if (type !== "call") throw new Error(`${this.#name} cannot ${type} that: use one of its tools`);
      const tool = this.#tools.get(name);
      if (tool === undefined) throw new Error(`${this.#name} has no tool ${name}`);
      const returned = tool.handler(args as never, context);
      const result = typeof (returned as Json | undefined)?.then === "function" ? await returned : returned;
      cause = "the result cannot be JSON: ";
      line = encode({ type: "result", id, result });
    } catch (error) {
      console.error("gabp:", error);
      line = encode({ type: "error", id, message: cause + messageOf(error) });
    }
    if (this.#calls.get(id) !== context) return;
    this.#calls.delete(id);
    this.#send(line);
  }
}

function readLines(stream: Readable, onLine: (line: string) => void): void {
  let unfinished = "";
  stream.setEncoding("utf8").on("data", (text: string) => {
    const lines = text.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop()!;
    for (const line of lines) onLine(line);
  });
}

function encode(message: Json): string {
  return `${PREFIX}${stringify(message)}\n`;
}

/** Refuses what `JSON.stringify` would silently change, and writes a bigint digit for digit. */
function stringify(message: Json): string {
  return JSON.stringify(message, (_key, value) => {
    if (typeof value === "number" && !Number.isFinite(value)) throw new Error(`${value} is not a JSON number`);
    if (value instanceof Map || value instanceof Set) throw new Error(`it holds a ${value.constructor.name}`);
    return typeof value === "bigint" ? (JSON as Json).rawJSON?.(String(value)) ?? value : value;
  });
}

/** Whole numbers past 2^53 become bigints, so that a 64-bit id still names the same player. */
function parse(text: string): Json | undefined {
  const exact = (_key: string, value: unknown, context?: { source?: string }): unknown =>
    !Number.isSafeInteger(value) && /^-?\d+$/.test(context?.source ?? "") ? BigInt(context!.source!) : value;
  try {
    return JSON.parse(text, /\d{16}/.test(text) ? exact : undefined);
  } catch {
    return undefined;
  }
}

function bridgeMetadata(path: string | undefined): Json {
  const settings = process.platform === "darwin" ? "Library/Application Support" : ".config";
  const folder = process.platform === "win32" ? variable("APPDATA") : `${variable("HOME")}/${settings}`;
  try {
    return JSON.parse(readFileSync(path ?? `${folder}/gabp/bridge.json`, "utf8")).metadata ?? {};
  } catch {
    return {};
  }
}

function variable(name: string): string | undefined {
  return process.env[name] || undefined;
}

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
