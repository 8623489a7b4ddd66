import type { Gateway, Identity } from "../service/gateway.ts";
import { HostError } from "../service/host_error.ts";
import { Tab } from "./tab.ts";

/** A browser may drop a tab's farewell, or crash. Its WebSocket closes in either case. */
const SILENCE_MS = 15_000;
const MOST_LEFT = 1000;

interface Entry {
  opened: Promise<Tab>;
  tab?: Tab;
  requests: number;
  expiry?: ReturnType<typeof setTimeout>;
}

/** The pages that are open. Each is a client of the host until it leaves, or neither asks nor has a WebSocket. */
export class Tabs {
  readonly #gateway: Gateway;
  readonly #entries = new Map<string, Entry>();
  /** A request may come after its tab's farewell, and must not let the tab in again. */
  readonly #left = new Set<string>();

  constructor(gateway: Gateway) {
    this.#gateway = gateway;
  }

  /** Runs one request of a tab, which is admitted if it is new. */
  async use<T>(identity: Identity, tabId: string, peer: string, work: (tab: Tab) => Promise<T>): Promise<T> {
    const key = keyOf(identity, tabId);
    if (this.#left.has(key)) throw new HostError("cancelled", "This page has left the host: reload it");
    const entry = this.#entries.get(key) ?? this.#admit(key, identity, peer);
    if (entry.requests >= this.#gateway.limits.requests_in_flight) {
      throw new HostError("unavailable", "This page has too many open requests (limits.requests_in_flight)");
    }
    entry.requests++;
    clearTimeout(entry.expiry);
    try {
      return await work(await entry.opened);
    } finally {
      if (--entry.requests === 0 && this.#entries.get(key) === entry) this.#closeWhenSilent(key, entry);
    }
  }

  close(identity: Identity, tabId: string): void {
    const key = keyOf(identity, tabId);
    if (this.#left.size >= MOST_LEFT) this.#left.clear();
    this.#left.add(key);
    this.#close(key);
  }

  closeAll(): void {
    for (const key of this.#entries.keys()) this.#close(key);
  }

  #admit(key: string, identity: Identity, peer: string): Entry {
    const gateway = this.#gateway;
    if (this.#entries.size >= gateway.limits.connections) {
      throw new HostError("unavailable", "Too many pages are open (limits.connections): close one");
    }
    const opened = gateway.admit(identity, { via: "web", peer, client: "live page" })
      .then((service) => entry.tab = new Tab(service, gateway.overview(identity), gateway.limits));
    const entry: Entry = { opened, requests: 0 };
    this.#entries.set(key, entry);
    opened.catch(() => this.#entries.get(key) === entry && this.#entries.delete(key));
    return entry;
  }

  /** A browser lets a tab in the background ask only once a minute, so an open WebSocket counts as asking. */
  #closeWhenSilent(key: string, entry: Entry): void {
    entry.expiry = setTimeout(
      () => entry.tab?.channel ? this.#closeWhenSilent(key, entry) : this.#close(key),
      SILENCE_MS,
    );
  }

  #close(key: string): void {
    const entry = this.#entries.get(key);
    this.#entries.delete(key);
    clearTimeout(entry?.expiry);
    entry?.opened.then(async (tab) => {
      tab.channel?.close();
      await tab.lastWork?.catch(() => {});
      tab.service.close();
    }, () => {});
  }
}

/** Knowing another tab's id is not enough to act as that tab. */
function keyOf({ name, token }: Identity, tabId: string): string {
  return JSON.stringify([name, token, tabId]);
}
