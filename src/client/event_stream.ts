import type { ChannelEvent } from "../service/service.ts";
import type { RequestOptions } from "./reconnecting_link.ts";

const MOST_UNREAD = 1_000_000;

/** What a stream needs of its client. */
interface Source {
  subscribe(channels: string[], options: RequestOptions): Promise<void>;
  isAccepted(channel: string): boolean;
  onClose(): void;
}

/** The events of some channels, for `for await`. Leaving the loop unsubscribes. */
export class EventStream implements AsyncIterable<ChannelEvent> {
  readonly #source: Source;
  readonly #channels = new Set<string>();
  #unread: ChannelEvent[] = [];
  #wake?: () => void;
  #end?: { error?: unknown };

  constructor(source: Source) {
    this.#source = source;
  }

  /** The channels that were asked for. */
  get channels(): string[] {
    return [...this.#channels];
  }

  /** Those of them that the server has accepted. The client goes on asking for the others. */
  get subscribed(): string[] {
    return this.channels.filter((channel) => this.#source.isAccepted(channel));
  }

  /** Takes in more channels, and resolves once the server has answered. */
  async add(channels: string[], options: RequestOptions = {}): Promise<void> {
    if (this.#end !== undefined) return;
    for (const channel of channels) this.#channels.add(channel);
    await this.#source.subscribe([...new Set(channels)], options);
  }

  /** For the client: adds an event, if it is on one of these channels. */
  offer(event: ChannelEvent): void {
    if (!this.#channels.has(event.channel)) return;
    if (this.#unread.push(event) >= MOST_UNREAD) this.close(new Error(`${MOST_UNREAD} events were left unread`));
    this.#wake?.();
  }

  /** Ends the loop after the events that have already come, by throwing `error` if there is one. */
  close(error?: unknown): void {
    if (this.#end !== undefined) return;
    this.#end = { error };
    this.#source.onClose();
    this.#wake?.();
  }

  async *[Symbol.asyncIterator](): AsyncIterator<ChannelEvent> {
    try {
      while (this.#unread.length > 0 || this.#end === undefined) {
        if (this.#unread.length === 0) await new Promise<void>((resolve) => this.#wake = resolve);
        const batch = this.#unread;
        this.#unread = [];
        yield* batch;
      }
      if (this.#end.error !== undefined) throw this.#end.error;
    } finally {
      this.close();
    }
  }
}
