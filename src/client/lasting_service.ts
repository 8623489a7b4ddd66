import { Call } from "../host/call.ts";
import { HostError } from "../host/host_error.ts";
import { Listeners } from "../host/listeners.ts";
import type * as service from "../host/service.ts";
import { settlesWithin } from "../system/delay.ts";
import { messageOf } from "../text/wording.ts";

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 2000;
// A host that is stopping keeps its connections until its game has ended.
const LEAVING_MS = 20_000;

/** A service that may go away. */
export type Provider = service.Service & { readonly ended?: Promise<string>; readonly isLeaving?: boolean };

/** Finds the provider, or rejects with the cause. `isNeeded` when a request waits for it, and not only a timer. */
export type Search = (isNeeded: boolean) => Promise<Provider>;

/**
 * A service that outlasts its providers, such as a server that restarts. While there is none, lists stay as they were
 * and all else fails at once. Only a list is ever asked for twice.
 */
export class LastingService implements service.Service {
  readonly #search: Search;
  readonly #report: (text: string) => void;
  readonly #changes = new Listeners<service.Change>();
  readonly #subscriptions = new Map<string, (event: service.ChannelEvent) => void>();
  readonly #lastLists = new Map<string, unknown[]>();
  #provider?: Provider;
  #lastProvider?: Provider;
  #searching: Promise<unknown> = Promise.resolve();
  #timer?: ReturnType<typeof setTimeout>;
  #isClosed = false;

  constructor(search: Search, first: Provider | undefined, report: (text: string) => void) {
    this.#search = search;
    this.#report = report;
    if (first === undefined) this.#searchLater(FIRST_RETRY_MS);
    else this.#adopt(first);
  }

  get app(): service.Service["app"] {
    return this.#lastProvider?.app ?? { name: "the game", version: "unknown" };
  }

  readonly tools: service.ToolService = {
    list: (call) => this.#list("tools", (it) => it.tools.list(call)),
    get: async (name, call) => (await this.#need()).tools.get(name, call),
    call: async (name, args, call) => (await this.#need()).tools.call(name, args, call),
    withhold: async (name) => await this.#provider?.tools.withhold(name),
  };

  readonly events: service.EventService = {
    list: (call) => this.#list("events", (it) => it.events.list(call)),
    subscribe: async (channels, listener, call) => {
      for (const channel of channels) this.#subscriptions.set(channel, listener);
      return await this.#provider?.events.subscribe(channels, listener, call) ?? [];
    },
    unsubscribe: async (channels) => {
      const dropped = channels.filter((channel) => this.#subscriptions.delete(channel));
      return await this.#provider?.events.unsubscribe(channels) ?? dropped;
    },
  };

  readonly resources: service.ResourceService = {
    list: (call) => this.#list("resources", (it) => it.resources.list(call)),
    templates: (call) => this.#list("templates", (it) => it.resources.templates(call)),
    read: async (uri, call) => (await this.#need()).resources.read(uri, call),
  };

  readonly state: service.StateService = {
    list: (call) => this.#list("state", (it) => it.state.list(call)),
    get: async (names, playerId, call) => (await this.#need()).state.get(names, playerId, call),
    set: async (updates, playerId, call) => (await this.#need()).state.set(updates, playerId, call),
  };

  readonly prompts: service.PromptService = {
    list: (call) => this.#list("prompts", (it) => it.prompts.list(call)),
    get: async (name, args, call) => (await this.#need()).prompts.get(name, args, call),
  };

  get attention(): service.AttentionService {
    return {
      isAllowed: this.#lastProvider?.attention.isAllowed === true,
      current: async () => (await this.#need()).attention.current(),
      acknowledge: async (attentionId) => (await this.#need()).attention.acknowledge(attentionId),
    };
  }

  onChange(listener: (change: service.Change) => void): () => void {
    return this.#changes.add(listener);
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    this.#provider?.close();
  }

  async #list<T>(key: string, ask: (provider: Provider) => Promise<T[]>, mayRepeat = true): Promise<T[]> {
    const provider = await this.#need().catch(() => undefined);
    if (provider === undefined) return this.#lastLists.get(key) as T[] ?? [];
    try {
      const list = await ask(provider);
      this.#lastLists.set(key, list);
      return list;
    } catch (error) {
      if (!mayRepeat || !provider.isLeaving) throw error;
      return await this.#list(key, ask, false);
    }
  }

  async #need(): Promise<Provider> {
    if (this.#provider?.isLeaving) await settlesWithin(this.#provider.ended!, LEAVING_MS);
    return this.#provider ?? await this.#find(true).catch((error) => {
      throw new HostError("unavailable", `The game cannot be reached now. ${messageOf(error)}`);
    });
  }

  /** Searches take turns, so that two never find a provider each. */
  #find(isNeeded: boolean): Promise<Provider> {
    const found = this.#searching.then(async () => {
      if (this.#isClosed) throw new Error("The client has gone");
      if (this.#provider === undefined) this.#adopt(await this.#search(isNeeded));
      return this.#provider!;
    });
    this.#searching = found.catch(() => {});
    return found;
  }

  #searchLater(wait: number): void {
    if (this.#isClosed) return;
    const again = (): void => this.#searchLater(Math.min(wait * 2, LONGEST_RETRY_MS));
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#find(false).catch(again), wait);
  }

  #adopt(provider: Provider): void {
    this.#provider = this.#lastProvider = provider;
    if (this.#isClosed) return provider.close();
    provider.onChange((change) => this.#changes.emit(change));
    provider.ended?.then((cause) => {
      this.#provider = undefined;
      if (!this.#isClosed) this.#report(`Lost ${provider.app.name}: ${cause}`);
      this.#searchLater(FIRST_RETRY_MS);
    });
    for (const [channel, listener] of this.#subscriptions) {
      provider.events.subscribe([channel], listener, new Call()).catch(() => {});
    }
    this.#changes.emit({ kind: "catalog" });
  }
}
