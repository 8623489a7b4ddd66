import { settlesWithin } from "../system/delay.ts";
import { isObject } from "../text/json.ts";
import { EventStream } from "./event_stream.ts";
import { ConnectionError, type Link } from "./link.ts";
import type { ReconnectingLink, RequestOptions } from "./reconnecting_link.ts";

const ASK_AGAIN_MS = 1000;
// A host holds its answer back while its game starts. Other requests, such as for the logs, should not wait for that.
const LONGEST_RESTORE_MS = 1000;

/** A client's event streams, and the subscriptions that they need on each connection. */
export class Subscriptions {
  readonly #link: ReconnectingLink;
  readonly #streams = new Set<EventStream>();
  /** The channels that the server has accepted on this connection. */
  #accepted = new Set<string>();
  #timer?: ReturnType<typeof setTimeout>;

  constructor(link: ReconnectingLink) {
    this.#link = link;
    link.events.add((event) => this.#streams.forEach((stream) => stream.offer(event)));
    link.restore = (fresh) => {
      this.#accepted = new Set();
      return settlesWithin(this.#askForMissing(fresh), LONGEST_RESTORE_MS);
    };
    link.changes.add((change) => {
      if (change.state === "connected") return this.#askAgainLater();
      clearTimeout(this.#timer);
      if (change.state === "closed") this.endAll(new ConnectionError(`No more events: ${change.cause}`));
    });
  }

  async open(channels: string[], options: RequestOptions): Promise<EventStream> {
    const onAbort = (): void => stream.close();
    const stream: EventStream = new EventStream({
      subscribe: (more, options) => this.#subscribe(more, options),
      isAccepted: (channel) => this.#accepted.has(channel),
      onClose: () => {
        options.signal?.removeEventListener("abort", onAbort);
        this.#remove(stream);
      },
    });
    this.#streams.add(stream);
    options.signal?.addEventListener("abort", onAbort);
    try {
      await stream.add(channels, options);
      return stream;
    } catch (error) {
      stream.close();
      throw error;
    }
  }

  /** Ends every stream's loop, by throwing `error` if there is one. */
  endAll(error?: Error): void {
    clearTimeout(this.#timer);
    const streams = [...this.#streams];
    this.#streams.clear();
    for (const stream of streams) stream.close(error);
  }

  async #subscribe(channels: string[], options: RequestOptions): Promise<void> {
    options.signal?.throwIfAborted();
    if (channels.length === 0) return;
    this.#accept(channels, await this.#link.request("events/subscribe", { channels }, options));
    this.#askAgainLater();
  }

  #remove(stream: EventStream): void {
    if (!this.#streams.delete(stream)) return;
    const wanted = this.#wanted();
    const channels = stream.channels.filter((channel) => !wanted.includes(channel));
    for (const channel of channels) this.#accepted.delete(channel);
    if (channels.length > 0) this.#link.current?.request("events/unsubscribe", { channels }).catch(() => {});
  }

  async #askForMissing(link: Link): Promise<void> {
    const channels = this.#missing();
    if (channels.length === 0) return;
    try {
      this.#accept(channels, await link.request("events/subscribe", { channels }));
    } catch {
      // They stay missing, and are asked for again.
    }
  }

  /** A game may announce a channel long after its server has come back, as when an adapter rejoins. */
  #askAgainLater(): void {
    clearTimeout(this.#timer);
    const link = this.#link.current;
    if (link === undefined || this.#missing().length === 0) return;
    this.#timer = setTimeout(() => this.#askForMissing(link).then(() => this.#askAgainLater()), ASK_AGAIN_MS);
  }

  #accept(asked: string[], answer: unknown): void {
    const subscribed = isObject(answer) && Array.isArray(answer.subscribed) ? answer.subscribed : asked;
    const wanted = this.#wanted();
    for (const channel of subscribed) if (wanted.includes(channel)) this.#accepted.add(channel);
  }

  #wanted(): string[] {
    return [...new Set([...this.#streams].flatMap((stream) => stream.channels))];
  }

  #missing(): string[] {
    return this.#wanted().filter((channel) => !this.#accepted.has(channel));
  }
}
