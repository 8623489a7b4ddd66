// A gabp-host adapter for Deno, Node and Bun. Copy this file into your game; it has no dependencies. MIT licence.
//
//   const adapter = new Adapter("mygame");
//   adapter.tool("player/heal", { description: "Heal.", params: { amount: "integer" } }, ({ amount }) => heal(amount));
//   adapter.poll(); // once a frame, or `await adapter.run()` in a program without a loop
import { readFileSync } from "node:fs";
import { connect, type Socket } from "node:net";
import process from "node:process";
import type { Readable } from "node:stream";
import { clearInterval, setInterval, setTimeout } from "node:timers";

const PREFIX = "@gabp ";
const RETRY_MS = 500;
const MOST_BYTES = 64 << 20;
const MOST_VALUES = 2_000_000;
const MOST_WARNINGS = 100;

// deno-lint-ignore no-explicit-any
type Json = Record<string, any>;

/** What a handler can do besides returning its result. */
export interface CallContext {
  /** True once nobody waits for the result any more. */
  cancelled: boolean;
  /** What a resource's handler is asked for. */
  uri?: string;
  /** For whom a setter is to change the state, if the client has said. */
  playerId?: string;
  progress(progress: number, total?: number, message?: string): void;
  /** Asks the user or the model. It gives the MCP result or `{ error }`, and never rejects. */
  ask(kind: "elicitation" | "sampling", params: Json): Promise<Json>;
}

export type Handler<Given> = (given: Given, context: CallContext) => unknown;

/** A `call`, `read` or `set` of the host that is still open. */
interface OpenRequest {
  context: CallContext;
  hear?: (answer: Json) => void;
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
  readonly #tools = new Map<string, { spec: Json; handler: Handler<never> }>();
  readonly #resources = new Map<string, { spec: Json; handler: Handler<never> }>();
  readonly #setters = new Map<string, Handler<never>>();
  readonly #channels = new Set<string>();
  readonly #state = new Map<string, unknown>();
  readonly #requests = new Map<number, OpenRequest>();
  readonly #warned = new Set<string>();
  readonly #inbox: (() => void)[] = [];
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
  tool<Args = Json>(name: string, spec: Json, handler: Handler<Args>): void {
    this.#offer("tool", name, { ...spec, name }, handler);
  }

  /** Offers a resource, or a template whose variables the handler gets. `spec` has `name` and `mimeType`. */
  resource<Variables = Json>(uri: string, spec: Json, handler: Handler<Variables>): void {
    this.#offer("resource", uri, { ...spec, uri }, handler);
  }

  /** Tells subscribers that a resource has new content. */
  changed(uri: string): void {
    this.#tell({ type: "changed", uri });
  }

  /** Lets clients change a state component. The handler gets the value, and publishes what comes of it. */
  setter<Value = Json[string]>(component: string, handler: Handler<Value>): void {
    this.#setters.set(component, handler);
  }

  /** Announces a channel before its first event, so that clients can subscribe in time. */
  channel(name: string): void {
    if (typeof name !== "string") return this.#warn("the name of a channel must be a string");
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

  #offer(type: "tool" | "resource", name: string, given: Json, handler: Handler<never>): void {
    const spec = parse(this.#encodeOrWarn({ type, spec: given }).slice(PREFIX.length))?.spec;
    if (spec === undefined) return;
    (type === "tool" ? this.#tools : this.#resources).set(name, { spec, handler });
    this.#needsHello = true;
    this.#wake?.();
  }

  #later(work: () => void): void {
    this.#inbox.push(work);
    this.#wake?.();
  }

  #readStdin(): void {
    const end = (): void => this.#later(() => this.#isClosed = true);
    const { output = (text: string) => process.stdout.write(text) } = this.#options;
    if (this.#usesStdio) {
      // A write to a host that is gone fails at once in some runtimes, and with an event in others.
      process.stdout.on("error", end);
      this.#write = (text) => {
        try {
          output(text);
        } catch {
          end();
        }
      };
    }
    this.#stdin = process.stdin.on("end", end).on("error", end);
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
    if (!(Number.isInteger(Number(port)) && port > 0 && port < 65536) || !this.#token) return;
    const socket = this.#socket = connect({ host: "127.0.0.1", port }, () => {
      if (this.#socket !== socket) return;
      // The connection alone must not keep a game alive whose loop has ended.
      socket.setNoDelay(true).unref();
      this.#write = (text) => socket.writableLength > MOST_BYTES ? socket.destroy() : socket.write(text);
      this.#wake?.();
    });
    socket.on("error", () => {}).on("close", () => this.#drop());
    readLines(socket, (line) => line.startsWith(PREFIX) && this.#receive(line));
  }

  #drop(): void {
    // The next host counts its requests from 1 again, so no answer for this one may reach it.
    for (const id of this.#requests.keys()) this.#end(id, true);
    this.#socket = this.#write = undefined;
    this.#needsHello = true;
    this.#hasGreeted = false;
  }

  #send(line: string): void {
    this.#write?.(this.#needsHello ? this.#greeting() + line : line);
  }

  #greeting(): string {
    const [tools, resources] = [this.#tools, this.#resources].map((each) => [...each.values()].map((it) => it.spec));
    const events = [...this.#channels];
    let text = this.#encodeOrWarn({ type: "hello", name: this.#name, token: this.#token, tools, events, resources });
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
    if (this.#warned.has(text) || this.#warned.size >= MOST_WARNINGS) return;
    this.#warned.add(text);
    report(text);
  }

  #receive(line: string): void {
    const message = parse(line.slice(PREFIX.length)) ?? {};
    const { type, id } = message;
    if (type === "call" || type === "read" || type === "set") this.#accept(message);
    else if (type === "cancel") this.#end(id, true);
    else if (type === "answer") this.#requests.get(id)?.hear?.(message.result ?? { error: message.error });
    else if (type === "refused") this.#warn(message.message);
  }

  #accept(message: Json): void {
    const { id, uri, playerId } = message;
    const isOpen = (): boolean => this.#requests.get(id) === request;
    const context: CallContext = {
      cancelled: false,
      uri,
      playerId,
      progress: (progress, total, text) => {
        if (isOpen()) this.#tell({ type: "progress", id, progress, total, message: text });
      },
      ask: (kind, params) =>
        new Promise<Json>((resolve) => {
          if (!isOpen() || request.hear) throw new Error("the call is over, or has an open question");
          if (!["elicitation", "sampling"].includes(kind) || Object(params) !== params || Array.isArray(params)) {
            throw new Error('ask takes "elicitation" or "sampling", and an object');
          }
          this.#send(encode({ type: "ask", id, kind, params }));
          request.hear = (answer) => {
            request.hear = undefined;
            resolve(answer);
          };
          // A timer, so that a handler which keeps asking in vain leaves the game its frames.
        }).catch((error) => new Promise((resolve) => setTimeout(() => resolve({ error: messageOf(error) })))),
    };
    const request: OpenRequest = { context };
    this.#requests.set(id, request);
    // A call that timed out while the game was paused must not run afterwards.
    this.#later(() =>
      context.cancelled || this.#run(message, context, (line) => {
        if (!isOpen()) return;
        this.#end(id, false);
        this.#send(line);
      })
    );
  }

  #end(id: number, isCancelled: boolean): void {
    const request = this.#requests.get(id);
    if (request === undefined) return;
    this.#requests.delete(id);
    request.context.cancelled = isCancelled;
    request.hear?.({ error: "the call is over" });
  }

  async #run(message: Json, context: CallContext, answer: (line: string) => void): Promise<void> {
    const { id } = message;
    let line: string;
    let cause = "";
    try {
      const returned = this.#handle(message, context);
      const result = typeof (returned as Json | undefined)?.then === "function" ? await returned : returned;
      cause = "the result cannot be JSON: ";
      line = encode({ type: "result", id, result });
    } catch (error) {
      report(error);
      line = encode({ type: "error", id, message: cause + messageOf(error) });
    }
    answer(line);
  }

  #handle({ type, name, arguments: args, uri, template, variables, updates }: Json, context: CallContext): unknown {
    if (type === "set") return this.#set(updates, context);
    const entry = type === "call" ? this.#tools.get(name) : this.#resources.get(uri) ?? this.#resources.get(template);
    if (entry === undefined) throw new Error(`${this.#name} has no ${uri ? `resource ${uri}` : `tool ${name}`}`);
    return entry.handler((args ?? variables ?? {}) as never, context);
  }

  async #set(updates: Json, context: CallContext): Promise<Json> {
    const applied: [string, unknown][] = [];
    const errors: Json[] = [];
    await Promise.all(
      Object.entries(updates).map(async ([field, value]) => {
        const setter = this.#setters.get(field);
        if (!setter) return errors.push({ field, message: `${this.#name} cannot set that: use one of its tools` });
        try {
          await setter(value as never, context);
          applied.push([field, value]);
        } catch (error) {
          report(error);
          errors.push({ field, message: messageOf(error) });
        }
      }),
    );
    return { applied: Object.fromEntries(applied), errors };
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
  let count = 0, size = 0;
  return JSON.stringify(message, (key, value) => {
    // A few arrays that hold each other many times would never be done.
    count += ArrayBuffer.isView(value) && value.byteLength > MOST_VALUES ? (value as Uint8Array).length ?? 1 : 1;
    size += key.length + (typeof value === "string" ? value.length : 0);
    if (count > MOST_VALUES || size > MOST_BYTES) throw new Error("it is too large, or holds itself");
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
  try {
    return process.env[name] || undefined;
  } catch {
    // Deno, without the permission.
    return undefined;
  }
}

// Anything can be thrown, also a value that throws in its turn when it is looked at.
function messageOf(error: unknown): string {
  try {
    return String(error instanceof Error ? error.message : error).slice(0, 1 << 16);
  } catch {
    return "an error that cannot be shown";
  }
}

function report(error: unknown): void {
  try {
    console.error("gabp:", error);
  } catch {
    // Stderr is closed, or the error cannot be shown.
  }
}
