import { Buffer } from "node:buffer";
import { ErrorCode, FAILURE_CODES, GabpError } from "../gabp/error_codes.ts";
import {
  CHANGE_CHANNEL,
  EXTENSION,
  EXTENSION_VERSION,
  PROGRESS_CHANNEL,
  QUESTION_CHANNEL,
} from "../gabp/extension/names.ts";
import type { Arguments, Call, Progress, Question } from "../service/call.ts";
import { type FailureKind, HostError } from "../service/host_error.ts";
import { Listeners } from "../service/listeners.ts";
import type * as service from "../service/service.ts";
import { isObject, type JsonObject } from "../text/json.ts";
import { messageOf } from "../text/wording.ts";
import { GabpClient } from "./client.ts";
import { listIn, resourceFrom, toolFrom } from "./descriptors.ts";
import { OutcomeUnknownError } from "./link.ts";
import type { ConnectOptions } from "./reconnecting_link.ts";

/** Any GABP server as a `Service`, for as long as one connection lasts. What the server lacks is empty. */
export class RemoteService implements service.Service {
  /** Resolves with the cause when the connection has ended. */
  readonly ended: Promise<string>;
  /** Whether the server is a gabp-host. */
  readonly isOurs: boolean;
  readonly #client: GabpClient;
  readonly #calls = new Map<string, Call>();
  readonly #listeners = new Map<string, (event: service.ChannelEvent) => void>();
  readonly #changes = new Listeners<service.Change>();
  #lastCallId = 0;
  #waits = 0;
  #isStopping = false;
  readonly #rights: { seesAttention: boolean; acknowledgesAttention: boolean };

  private constructor(client: GabpClient) {
    this.#client = client;
    this.isOurs = client.welcome.capabilities.extensions?.[EXTENSION]?.version === EXTENSION_VERSION;
    const seesAttention = this.#offers("attention/current");
    // Other servers need not announce the method that goes with it.
    this.#rights = {
      seesAttention,
      acknowledgesAttention: this.isOurs ? this.#offers("attention/ack") : seesAttention,
    };
    this.ended = new Promise((resolve) => client.onConnection((it) => it.state === "closed" && resolve(it.cause)));
    client.onEvent((event) => this.#onEvent(event));
    if (this.isOurs) this.#request("changes/watch", {}).catch(() => {});
  }

  static async connect(options: ConnectOptions): Promise<RemoteService> {
    return new RemoteService(await GabpClient.connect({ ...options, reconnect: false }));
  }

  get app(): service.Service["app"] {
    return this.#client.welcome.app;
  }

  get address(): string {
    return this.#client.address;
  }

  /** Whether the server has gone, or has said that it is about to. */
  get isLeaving(): boolean {
    return this.#isStopping || !this.#client.isConnected;
  }

  /** Has the server serve its live page, and gives the address. */
  async openPage(port: number): Promise<string> {
    if (!this.#offers("page/open")) throw new HostError("unavailable", "The server is no gabp-host, or an older one");
    return (await this.#request<{ url: string }>("page/open", { port })).url;
  }

  readonly tools: service.ToolService = {
    list: async (call) => {
      const tools = listIn(await this.#request("tools/list", {}, call), "tools").map(toolFrom);
      // The reload that changed the tools may have changed our role too.
      if (this.isOurs) Object.assign(this.#rights, await this.#request("changes/watch", { rights: true }, call));
      return tools;
    },
    get: async (name, call) => {
      if (this.isOurs) {
        return (await this.#request<{ tool: service.ToolDescriptor }>("tools/get", { name }, call)).tool;
      }
      const tool = (await this.tools.list(call)).find((each) => each.name === name);
      return tool ?? Promise.reject(new HostError("no-tool", `There is no tool ${name}`));
    },
    call: (name, args, call) =>
      this.isOurs ? this.#start(name, args, call) : this.#request("tools/call", { name, arguments: args }, call),
    withhold: async (name, args, reason) => {
      if (!this.isOurs) return;
      // A message that is too large would cost the connection, and the arguments are only for show.
      const room = (this.#client.welcome.capabilities.limits?.maxMessageSize ?? Infinity) / 2;
      const shown = Buffer.byteLength(JSON.stringify(args)) < room ? args : undefined;
      await this.#request("calls/withhold", { name, arguments: shown, reason }).catch(() => {});
    },
  };

  readonly events: service.EventService = {
    list: (call) =>
      this.isOurs
        ? this.#list("events/list", "channels", call)
        : Promise.resolve((this.#client.welcome.capabilities.events ?? []).map((name) => ({ name }))),
    subscribe: async (channels, listener, call) => {
      for (const channel of channels) this.#listeners.set(channel, listener);
      return listIn(await this.#request("events/subscribe", { channels }, call), "subscribed") as string[];
    },
    unsubscribe: async (channels) => {
      for (const channel of channels) this.#listeners.delete(channel);
      return listIn(await this.#request("events/unsubscribe", { channels }), "unsubscribed") as string[];
    },
  };

  readonly resources: service.ResourceService = {
    list: async (call) => listIn(await this.#optional("resources/list", call), "resources").map(resourceFrom),
    templates: (call) => this.#list("resources/templates", "templates", call),
    read: async (uri, call) => {
      const result = await this.#request("resources/read", { uri }, call);
      return isObject(result) && "content" in result ? { ...result, content: result.content } : { content: result };
    },
  };

  readonly state: service.StateService = {
    list: async (call) =>
      this.isOurs
        ? await this.#list("state/list", "components", call)
        : Object.keys(stateIn(await this.#optional("state/get", call))),
    get: async (components, playerId, call) =>
      stateIn(await this.#request("state/get", { components, playerId }, call)),
    set: (updates, playerId, call) => this.#request("state/set", { updates, playerId }, call),
  };

  readonly prompts: service.PromptService = {
    list: (call) => this.#list("prompts/list", "prompts", call),
    get: async (name, args, call) => {
      if (!this.isOurs) throw new HostError("bad-arguments", "This server has no prompts");
      const result = await this.#request("prompts/get", { name, arguments: args }, call);
      return listIn(result, "messages") as service.PromptMessage[];
    },
  };

  get attention(): service.AttentionService {
    return {
      isAllowed: this.#rights.seesAttention,
      mayAcknowledge: this.#rights.acknowledgesAttention,
      current: () => this.#client.currentAttention().catch((error) => Promise.reject(this.#explain(error))),
      acknowledge: (attentionId) => this.#request<service.Acknowledgement>("attention/ack", { attentionId }),
    };
  }

  introduce(name: string): void {
    if (this.isOurs && this.#offers("session/name")) this.#request("session/name", { name }).catch(() => {});
  }

  letGameRun(): () => void {
    const count = (change: number): void => {
      this.#waits += change;
      if (!this.isOurs || !this.#offers("clock/run")) return;
      this.#request("clock/run", { on: this.#waits > 0 }).catch(() => {});
    };
    count(1);
    return () => count(-1);
  }

  async runFrames(milliseconds: number, call: Call): Promise<number | undefined> {
    if (!this.isOurs || !this.#offers("clock/frames")) return undefined;
    return (await call.race(this.#request<{ time?: number }>("clock/frames", { milliseconds }))).time;
  }

  onChange(listener: (change: service.Change) => void): () => void {
    return this.#changes.add(listener);
  }

  close(): void {
    this.#client.close();
  }

  async #start(name: string, args: Arguments, call: Call): Promise<unknown> {
    const callId = String(++this.#lastCallId);
    const wishes = {
      progress: call.onProgress !== undefined,
      questions: call.ask !== undefined,
      attention: call.heedsAttention,
    };
    this.#calls.set(callId, call);
    try {
      return await this.#send("calls/start", { callId, name, arguments: args, ...wishes }, call);
    } catch (error) {
      const explained = this.#explain(error);
      if (this.#client.isConnected || this.#isStopping || error instanceof OutcomeUnknownError) throw explained;
      throw new HostError("unavailable", `${explained.message}. The call was not repeated, and may have run`);
    } finally {
      this.#calls.delete(callId);
      if (call.reason !== undefined) this.#request("calls/cancel", { callId }).catch(() => {});
    }
  }

  #onEvent(event: service.ChannelEvent): void {
    const { channel, payload } = event;
    if (!this.isOurs || this.#listeners.has(channel)) return this.#listeners.get(channel)?.(event);
    if (channel === CHANGE_CHANNEL) return this.#changes.emit(payload as service.Change);
    if (channel === PROGRESS_CHANNEL) {
      const { callId, ...progress } = payload as Progress & { callId: string };
      this.#calls.get(callId)?.onProgress?.(progress);
    }
    if (channel === QUESTION_CHANNEL) {
      const { callId, questionId, ...question } = payload as Question & { callId: string; questionId: number };
      this.#calls.get(callId)?.ask?.(question)
        .then((result) => ({ result }), (error) => ({ error: messageOf(error) }))
        .then((answer) => this.#request("calls/answer", { callId, questionId, ...answer }))
        .catch(() => {});
    }
  }

  #offers(method: string): boolean {
    return this.#client.welcome.capabilities.methods?.includes(method) === true;
  }

  /** A list that only our own host has. */
  async #list<T>(method: string, key: string, call: Call): Promise<T[]> {
    return this.isOurs ? listIn(await this.#request(method, {}, call), key) as T[] : [];
  }

  /** A method that many servers lack, and some announce without having it. */
  #optional(method: string, call: Call): Promise<unknown> {
    if (this.#client.welcome.capabilities.methods?.includes(method) === false) return Promise.resolve(undefined);
    return this.#request(method, {}, call)
      .catch((error) => this.isOurs || this.isLeaving || call.reason ? Promise.reject(error) : undefined);
  }

  #request<T>(method: string, params: JsonObject, call?: Call): Promise<T> {
    return this.#send<T>(method, params, call).catch((error) => Promise.reject(this.#explain(error)));
  }

  /** With a call, the server's timeouts and the client's patience are the only limits. */
  #send<T>(method: string, params: JsonObject, call?: Call): Promise<T> {
    const cancelled = new AbortController();
    call?.onCancel((reason) => cancelled.abort(reason));
    return this.#client.request<T>(method, params, call && { timeout: Infinity, signal: cancelled.signal });
  }

  #explain(thrown: unknown): HostError {
    if (thrown instanceof HostError) return thrown;
    if (!(thrown instanceof GabpError)) return new HostError("unavailable", messageOf(thrown));
    const { code, message, data } = thrown;
    this.#isStopping ||= this.isOurs && code === ErrorCode.unavailable && isObject(data) && data.stopping === true;
    const kind = Object.entries(FAILURE_CODES).find(([, each]) => each === code)?.[0] as FailureKind | undefined;
    return Object.assign(new HostError(kind ?? "failed", message), isObject(data) && { data });
  }
}

function stateIn(result: unknown): JsonObject {
  return isObject(result) && isObject(result.state) ? result.state : {};
}
