import type { Host } from "../host/host.ts";
import type { Gateway } from "../service/gateway.ts";
import { type ByteStream, type Listener, readToEnd } from "../system/byte_stream.ts";
import { settlesWithin } from "../system/delay.ts";
import { GatheredWriter } from "../system/gathered_writer.ts";
import { tokensMatch } from "../system/token.ts";
import { OutputReader } from "../text/output/output_reader.ts";
import { duration } from "../text/wording.ts";
import type { Adapters } from "./adapters.ts";
import { encodeAdapterLine, parseAdapterLine } from "./line.ts";
import type { AdapterLink } from "./link.ts";

const FIRST_LINE = `its first line must be a hello with "token", the value of GABP_ADAPTER_TOKEN`;

/** What the socket needs of the game's side. */
export interface SocketOwner {
  readonly adapters: Pick<Adapters, "attach" | "isSpare">;
  /** Takes an adapter's ordinary lines. */
  readonly output: { line(stream: string, text: string): void };
  /** Takes a link that has ended out of service. */
  lose(link: AdapterLink): Promise<void>;
}

/** The socket link: adapters connect to a loopback port, and show a token in their first line. */
export class AdapterSocket {
  readonly #listener: Listener;
  readonly #token: string;
  readonly #host: Host;
  readonly #gateway: Gateway;
  readonly #game: SocketOwner;
  readonly #streams = new Map<ByteStream, AdapterLink | undefined>();
  #lastRefusal?: string;

  constructor(listener: Listener, token: string, host: Host, gateway: Gateway, game: SocketOwner) {
    this.#listener = listener;
    this.#token = token;
    this.#host = host;
    this.#gateway = gateway;
    this.#game = game;
    this.#accept();
  }

  close(): void {
    this.#listener.close();
    for (const stream of this.#streams.keys()) stream.close();
  }

  async #accept(): Promise<void> {
    for (let stream = await this.#listener.accept(); stream !== null; stream = await this.#listener.accept()) {
      this.#serve(stream);
    }
  }

  /** Dead connections must not keep a live adapter out. */
  #makeRoom(): boolean {
    const [spare] = [...this.#streams].find(([, link]) => link && this.#game.adapters.isSpare(link)) ?? [];
    spare?.close();
    return spare !== undefined && this.#streams.delete(spare);
  }

  async #serve(stream: ByteStream): Promise<void> {
    const { limits } = this.#host;
    const writer = new GatheredWriter(stream);
    let link: AdapterLink | undefined;
    const refuse = (why: string): void => {
      if (!writer.isOpen) return;
      this.#gateway.recordRejection({ what: "connection", outcome: "unauthenticated" }, {
        via: "adapter",
        peer: stream.peer,
      });
      // An adapter that keeps coming back with the wrong token is reported once.
      if (why !== this.#lastRefusal) this.#host.warn(`Refused an adapter's connection: ${this.#lastRefusal = why}`);
      writer.write(encodeAdapterLine({ type: "refused", message: `Refused the connection: ${why}` }));
      settlesWithin(writer.end(), 1000).then(() => stream.close());
    };
    const receive = (json: string, wasCut: boolean): void => {
      if (link === undefined) {
        if (!writer.isOpen) return;
        const hello = parseAdapterLine(json, limits.json_depth);
        if (hello.type !== "hello" || hello.token === undefined) return refuse(FIRST_LINE);
        if (!tokensMatch(hello.token, this.#token)) return refuse("its token is not the value of GABP_ADAPTER_TOKEN");
        clearTimeout(helloTimer);
        this.#lastRefusal = undefined;
        link = this.#game.adapters.attach(writer, true);
        this.#streams.set(stream, link);
      }
      link.receive(json, wasCut);
    };
    const reader = new OutputReader({
      limits,
      onLine: (text) => link === undefined ? refuse(FIRST_LINE) : this.#game.output.line(link.name, text),
      adapter: { isOn: () => true, receive },
    });
    const helloTimer = setTimeout(
      () => refuse(`no hello came within ${duration(limits.hello_timeout)} (limits.hello_timeout)`),
      limits.hello_timeout,
    );
    if (this.#streams.size >= limits.connections && !this.#makeRoom()) {
      refuse(`${limits.connections} are open already (limits.connections)`);
    }

    this.#streams.set(stream, undefined);
    await readToEnd(stream, (chunk) => reader.push(chunk));
    clearTimeout(helloTimer);
    this.#streams.delete(stream);
    stream.close();
    if (link !== undefined) await this.#game.lose(link);
  }
}
