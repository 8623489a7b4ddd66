import type { ChannelEvent } from "../../host/service.ts";

const MOST_UNREAD = 1_000_000;

/** The events of some channels, for `for await`. Leaving the loop unsubscribes. */
export class EventStream implements AsyncIterable<ChannelEvent> {
  /** The channels that were asked for. They are asked for again after a reconnection. */
  readonly channels: readonly string[];
  /** Those of them that the server accepted. */
  subscribed: string[] = [];
  readonly #onClose: () => void;
  #unread: ChannelEvent[] = [];
  #wake?: () => void;
  #end?: { error?: unknown };

  constructor(channels: readonly string[], onClose: () => void) {
    this.channels = channels;
    this.#onClose = onClose;
  }

  /** For the client: adds an event, if it is on one of these channels. */
  offer(event: ChannelEvent): void {
    if (!this.channels.includes(event.channel)) return;
    if (this.#unread.push(event) >= MOST_UNREAD) this.close(new Error(`${MOST_UNREAD} events were left unread`));
    this.#wake?.();
  }

  /** Ends the loop after the events that have already come, by throwing `error` if there is one. */
  close(error?: unknown): void {
    if (this.#end !== undefined) return;
    this.#end = { error };
    this.#onClose();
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
