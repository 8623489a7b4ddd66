import type { Gateway } from "../service/gateway.ts";
import type { ByteStream, Listener } from "../system/byte_stream.ts";
import { settlesWithin } from "../system/delay.ts";
import { Connection } from "./connection.ts";

const FAREWELL_MS = 500;

/** Serves GABP to every client that comes through a listener. */
export class GabpServer {
  /** Resolves when the listener has ended and its last connection has closed, which on stdio is the end of input. */
  readonly finished: Promise<void>;
  readonly #gateway: Gateway;
  readonly #listener: Listener;
  readonly #connections = new Set<Connection>();

  constructor(listener: Listener, gateway: Gateway) {
    this.#listener = listener;
    this.#gateway = gateway;
    this.finished = this.#accept();
  }

  /** Takes no more clients. Those that are here stay until `close`. */
  stopListening(): void {
    this.#listener.close();
  }

  /** Lets each client have what is on its way, and closes. */
  async close(): Promise<void> {
    this.stopListening();
    for (const connection of this.#connections) connection.hangUp();
    await settlesWithin(this.finished, FAREWELL_MS);
    for (const connection of this.#connections) connection.destroy();
  }

  async #accept(): Promise<void> {
    for (let stream = await this.#listener.accept(); stream !== null; stream = await this.#listener.accept()) {
      this.#serve(stream);
    }
    await Promise.all([...this.#connections].map((connection) => connection.closed));
  }

  #serve(stream: ByteStream): void {
    const { connections } = this.#gateway.limits;
    const connection = new Connection(stream, this.#gateway);
    if (this.#connections.size >= connections) {
      return connection.refuse(`Too many connections: the limit is ${connections} (limits.connections)`, "unavailable");
    }
    this.#connections.add(connection);
    connection.closed.then(() => this.#connections.delete(connection));
  }
}
