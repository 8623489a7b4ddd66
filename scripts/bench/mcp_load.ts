import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { once } from "node:events";

/** An MCP client that costs as little as it can, with the server that it has launched. It checks every answer. */
export class McpLoad {
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #pending = new Map<number, (message: { result: never; error?: { message: string } }) => void>();
  #lastId = 0;

  private constructor([program, ...args]: string[], cwd: string) {
    this.#child = spawn(program, args, { cwd });
    this.#child.stderr.resume();
    createInterface({ input: this.#child.stdout }).on("line", (line) => {
      const message = JSON.parse(line);
      this.#pending.get(message.id)?.(message);
      this.#pending.delete(message.id);
    });
  }

  static async launch(argv: string[], folder: string): Promise<McpLoad> {
    const load = new McpLoad(argv, folder);
    const clientInfo = { name: "bench", version: "1" };
    await load.request("initialize", { protocolVersion: "2025-06-18", capabilities: {}, clientInfo });
    load.#send({ method: "notifications/initialized" });
    return load;
  }

  request<T>(method: string, params: object): Promise<T> {
    return new Promise((resolve, reject) => {
      const id = ++this.#lastId;
      this.#pending.set(id, ({ result, error }) => error ? reject(new Error(error.message)) : resolve(result));
      this.#send({ id, method, params });
    });
  }

  async call<T>(name: string, args: object): Promise<T> {
    const result = await this.request<{ structuredContent: T; isError?: true }>("tools/call", {
      name,
      arguments: args,
    });
    if (result.isError) throw new Error(JSON.stringify(result));
    return result.structuredContent;
  }

  /** One small call. */
  async add(n: number): Promise<void> {
    const { sum } = await this.call<{ sum: number }>("bench_add", { a: n, b: 1 });
    if (sum !== n + 1) throw new Error(`${n} + 1 came back as ${sum}`);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#child.kill();
    await once(this.#child, "exit");
  }

  #send(message: object): void {
    this.#child.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`);
  }
}
