import type { Call } from "../../service/call.ts";
import type { ChannelDescriptor, ChannelEvent, EventService } from "../../service/service.ts";
import type { Client } from "./client.ts";

/** The channels that one client listens to. */
export class Subscriptions implements EventService {
  readonly #client: Client;
  readonly #active = new Map<string, () => void>();

  constructor(client: Client) {
    this.#client = client;
  }

  list(call: Call): Promise<ChannelDescriptor[]> {
    return this.#client.look("", call, () => this.#client.visible(this.#client.host.catalog.channels));
  }

  async subscribe(channels: string[], listener: (event: ChannelEvent) => void, call: Call): Promise<string[]> {
    const client = this.#client;
    const { catalog, events } = client.host;
    const wanted = client.allowed(new Set(channels));
    // A request that gets nothing because of its role is refused. In a mixed one, the answer shows what worked.
    const banned = wanted.length === 0 ? channels.find((channel) => catalog.channels.has(channel)) : undefined;
    if (banned !== undefined) await client.perform("look", banned, undefined, call, () => client.require(banned));

    // Listening starts before the wait, since a game may emit on a channel in the same breath as it announces it.
    const added = wanted.filter((channel) => !this.#active.has(channel));
    for (const channel of added) {
      this.#active.set(channel, events.subscribe(channel, (event) => client.may(channel) && listener(event)));
    }
    const isUnknown = (channel: string): boolean => !catalog.channels.has(channel);
    try {
      if (wanted.some(isUnknown)) await client.look("", call, () => {});
    } finally {
      this.#remove(added.filter(isUnknown));
    }
    return wanted.filter((channel) => this.#active.has(channel));
  }

  unsubscribe(channels: string[]): Promise<string[]> {
    return Promise.resolve(this.#remove(channels));
  }

  close(): void {
    this.#remove([...this.#active.keys()]);
  }

  #remove(channels: string[]): string[] {
    return channels.filter((channel) => {
      this.#active.get(channel)?.();
      return this.#active.delete(channel);
    });
  }
}
