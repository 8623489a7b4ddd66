import { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { Listeners } from "../service/listeners.ts";
import type * as service from "../service/service.ts";
import { Backoff } from "../system/backoff.ts";
import { settlesWithin } from "../system/delay.ts";
import { messageOf } from "../text/wording.ts";

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 2000;
// A host that is stopping keeps its connections until its game has ended.
const LEAVING_MS = 20_000;

/** A service that may go away. */
export type Backend = service.Service & { readonly ended?: Promise<string>; readonly isLeaving?: boolean };

/** Finds the backend, or rejects with the cause. `isNeeded` when a request waits for it, and not only a timer. */
export type FindBackend = (isNeeded: boolean) => Promise<Backend>;

/**
 * A service that outlasts its backends, such as a server that restarts. While there is none, lists stay as they were
 * and all else fails at once. Only a list is ever asked for twice.
 */
export class ReconnectingService implements service.Service {
  readonly #findBackend: FindBackend;
  readonly #report: (text: string) => void;
  readonly #changes = new Listeners<service.Change>();
  readonly #subscriptions = new Map<string, (event: service.ChannelEvent) => void>();
  readonly #lastLists = new Map<string, unknown[]>();
  #backend?: Backend;
  #lastBackend?: Backend;
  #searching: Promise<unknown> = Promise.resolve();
  #timer?: ReturnType<typeof setTimeout>;
  #name?: string;
  #isClosed = false;

  constructor(findBackend: FindBackend, first: Backend | undefined, report: (text: string) => void) {
    this.#findBackend = findBackend;
    this.#report = report;
    if (first === undefined) this.#findLater();
    else this.#adopt(first);
  }

  get app(): service.Service["app"] {
    return this.#lastBackend?.app ?? { name: "the game", version: "unknown" };
  }

  readonly tools: service.ToolService = {
    list: (call) => this.#list("tools", (it) => it.tools.list(call)),
    get: async (name, call) => (await this.#need()).tools.get(name, call),
    call: async (name, args, call) => (await this.#need()).tools.call(name, args, call),
    withhold: async (...call) => await this.#backend?.tools.withhold(...call),
  };

  readonly events: service.EventService = {
    list: (call) => this.#list("events", (it) => it.events.list(call)),
    subscribe: async (channels, listener, call) => {
      for (const channel of channels) this.#subscriptions.set(channel, listener);
      return await this.#backend?.events.subscribe(channels, listener, call) ?? [];
    },
    unsubscribe: async (channels) => {
      const dropped = channels.filter((channel) => this.#subscriptions.delete(channel));
      return await this.#backend?.events.unsubscribe(channels) ?? dropped;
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
      isAllowed: this.#lastBackend?.attention.isAllowed === true,
      mayAcknowledge: this.#lastBackend?.attention.mayAcknowledge === true,
      current: async () => (await this.#need()).attention.current(),
      acknowledge: async (attentionId) => (await this.#need()).attention.acknowledge(attentionId),
    };
  }

  onChange(listener: (change: service.Change) => void): () => void {
    return this.#changes.add(listener);
  }

  introduce(name: string): void {
    if (name !== this.#name) this.#backend?.introduce?.(name);
    this.#name = name;
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    this.#backend?.close();
  }

  async #list<T>(key: string, ask: (backend: Backend) => Promise<T[]>, mayRepeat = true): Promise<T[]> {
    const backend = await this.#need().catch(() => undefined);
    if (backend === undefined) return this.#lastLists.get(key) as T[] ?? [];
    try {
      const list = await ask(backend);
      this.#lastLists.set(key, list);
      return list;
    } catch (error) {
      if (!mayRepeat || !backend.isLeaving) throw error;
      return await this.#list(key, ask, false);
    }
  }

  async #need(): Promise<Backend> {
    if (this.#backend?.isLeaving) await settlesWithin(this.#backend.ended!, LEAVING_MS);
    return this.#backend ?? await this.#find(true).catch((error) => {
      throw new HostError("unavailable", `The game cannot be reached now. ${messageOf(error)}`);
    });
  }

  /** Searches take turns, so that two never find a backend each. */
  #find(isNeeded: boolean): Promise<Backend> {
    const found = this.#searching.then(async () => {
      if (this.#isClosed) throw new Error("The client has gone");
      if (this.#backend === undefined) this.#adopt(await this.#findBackend(isNeeded));
      return this.#backend!;
    });
    this.#searching = found.catch(() => {});
    return found;
  }

  #findLater(backoff = new Backoff(FIRST_RETRY_MS, LONGEST_RETRY_MS)): void {
    if (this.#isClosed) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#find(false).catch(() => this.#findLater(backoff)), backoff.next());
  }

  #adopt(backend: Backend): void {
    this.#backend = this.#lastBackend = backend;
    if (this.#isClosed) return backend.close();
    if (this.#name !== undefined) backend.introduce?.(this.#name);
    backend.onChange((change) => this.#changes.emit(change));
    backend.ended?.then((cause) => {
      this.#backend = undefined;
      if (!this.#isClosed) this.#report(`Lost ${backend.app.name}: ${cause}`);
      this.#findLater();
    });
    for (const [channel, listener] of this.#subscriptions) {
      backend.events.subscribe([channel], listener, new Call()).catch(() => {});
    }
    this.#changes.emit({ kind: "catalog" });
  }
}
