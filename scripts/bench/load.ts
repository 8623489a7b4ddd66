import { readerAndWriter } from "../../src/system/byte_stream.ts";
import { GatheredWriter } from "../../src/system/gathered_writer.ts";
import { frame, readFrames } from "./frames.ts";
import { type Server, TOKEN } from "./servers.ts";

/** A client that costs as little as it can, so that the server is what is measured. It checks every answer. */
export class Load {
  readonly #socket: Deno.TcpConn;
  readonly #writer: GatheredWriter;
  readonly #envelope: string;
  readonly #pending = new Map<string, (result: never) => void>();
  #awaitedEvents?: { left: number; done(last: string): void };

  private constructor(socket: Deno.TcpConn, envelope: string) {
    socket.setNoDelay(true);
    this.#socket = socket;
    this.#envelope = envelope;
    this.#writer = new GatheredWriter({ ...readerAndWriter(socket, socket), end: () => socket.closeWrite() });
    readFrames(socket, (body) => this.#receive(body));
  }

  static async connect({ port, envelope }: Server): Promise<Load> {
    const load = new Load(await Deno.connect({ hostname: "127.0.0.1", port }), envelope);
    await load.request("session/hello", `{"token":"${TOKEN}"}`);
    return load;
  }

  request<T>(method: string, params: string): Promise<T> {
    return new Promise((resolve) => {
      const id = crypto.randomUUID();
      this.#pending.set(id, resolve);
      this.#writer.write(frame(`{${this.#envelope},"id":"${id}","method":"${method}","params":${params}}`));
    });
  }

  call<T>(name: string, args: string): Promise<T> {
    return this.request("tools/call", `{"name":"${name}","arguments":${args}}`);
  }

  /** One small call. */
  async add(n: number): Promise<void> {
    const { sum } = await this.call<{ sum: number }>("bench/add", `{"a":${n},"b":1}`);
    if (sum !== n + 1) throw new Error(`${n} + 1 came back as ${sum}`);
  }

  /** Makes `count` small calls, `width` of them in flight. */
  async addMany(count: number, width: number): Promise<void> {
    let next = 0;
    await Promise.all(Array.from({ length: width }, async () => {
      while (next < count) await this.add(next++);
    }));
  }

  /** Resolves after `count` events. They are counted, and only the last is parsed. */
  async events(count: number): Promise<void> {
    const last = await new Promise<string>((done) => this.#awaitedEvents = { left: count, done });
    if (JSON.parse(last).payload.x !== count - 1) throw new Error(`Event ${count} was ${last}`);
  }

  [Symbol.dispose](): void {
    this.#socket.close();
  }

  #receive(body: string): void {
    const awaited = this.#awaitedEvents;
    if (awaited !== undefined && body.includes(`"type":"event"`)) {
      if (--awaited.left === 0) awaited.done(body);
      return;
    }
    const { id, result, error } = JSON.parse(body);
    this.#pending.get(id)?.((error === undefined ? result : Promise.reject(new Error(error.message))) as never);
    this.#pending.delete(id);
  }
}
