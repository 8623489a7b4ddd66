import type {
  Acknowledgement,
  AttentionItem,
  ChannelEvent,
  ResourceContent,
  ResourceDescriptor,
  StateChange,
  ToolDescriptor,
} from "../service/service.ts";
import type { JsonObject } from "../text/json.ts";
import { listIn, resourceFrom, toolFrom, type Welcome } from "./descriptors.ts";
import type { EventStream } from "./event_stream.ts";
import {
  type ConnectionState,
  type ConnectOptions,
  ReconnectingLink,
  type RequestOptions,
} from "./reconnecting_link.ts";
import { Subscriptions } from "./subscriptions.ts";

/**
 * A client for any GABP server. A request rejects with a `GabpError` from the server, a `ConnectionError`,
 * a `TimeoutError`, or its signal's reason.
 *
 * ```ts
 * const client = await GabpClient.connect({ port: 4000, token });
 * const { date } = await client.callTool<{ date: string }>("world/date");
 * for await (const event of await client.events(["player/joined"])) console.log(event.payload);
 * ```
 */
export class GabpClient {
  readonly #link: ReconnectingLink;
  readonly #subscriptions: Subscriptions;

  private constructor(link: ReconnectingLink) {
    this.#link = link;
    this.#subscriptions = new Subscriptions(link);
  }

  /** Connects and says hello. With no options, to the server that the bridge file names. */
  static async connect(options: ConnectOptions = {}): Promise<GabpClient> {
    const link = new ReconnectingLink(options);
    await link.open(options.signal);
    return new GabpClient(link);
  }

  /** The answer to the latest hello. */
  get welcome(): Welcome {
    return this.#link.welcome;
  }

  /** Where the server is, for messages. */
  get address(): string {
    return this.#link.address;
  }

  /** The token that the server has taken: the one that was given, or the bridge file's. */
  get token(): string {
    return this.#link.token;
  }

  get isConnected(): boolean {
    return this.#link.isConnected;
  }

  /** Reports each loss and return of the connection, until the returned function is called. */
  onConnection(listener: (change: ConnectionState) => void): () => void {
    return this.#link.changes.add((change) => {
      // A listener that throws must not derail the reconnection that it hears of.
      try {
        listener(change);
      } catch (error) {
        reportError(error);
      }
    });
  }

  /** Hears each subscribed event as it is read, so never after a response that followed it. It must not throw. */
  onEvent(listener: (event: ChannelEvent) => void): () => void {
    return this.#link.events.add(listener);
  }

  /** Sends any request. While the server is away, it waits for its return, within the timeout. */
  request<T = unknown>(method: string, params: JsonObject = {}, options: RequestOptions = {}): Promise<T> {
    return this.#link.request(method, params, options) as Promise<T>;
  }

  async listTools(
    filter?: { tags?: string[]; namePattern?: string },
    options?: RequestOptions,
  ): Promise<ToolDescriptor[]> {
    return listIn(await this.request("tools/list", { filter }, options), "tools").map(toolFrom);
  }

  callTool<T = unknown>(name: string, args: JsonObject = {}, options?: RequestOptions): Promise<T> {
    return this.request("tools/call", { name, arguments: args }, options);
  }

  async listResources(
    filter: { pattern?: string; namespace?: string } = {},
    options?: RequestOptions,
  ): Promise<ResourceDescriptor[]> {
    return listIn(await this.request("resources/list", filter, options), "resources").map(resourceFrom);
  }

  readResource(uri: string, options?: RequestOptions): Promise<ResourceContent> {
    return this.request("resources/read", { uri }, options);
  }

  /** The named components, or all. */
  async getState(components?: string[], options?: RequestOptions & { playerId?: string }): Promise<JsonObject> {
    return (await this.request<{ state: JsonObject }>(
      "state/get",
      { components, playerId: options?.playerId },
      options,
    )).state;
  }

  setState(updates: JsonObject, options?: RequestOptions & { playerId?: string }): Promise<StateChange> {
    return this.request("state/set", { updates, playerId: options?.playerId }, options);
  }

  async currentAttention(options?: RequestOptions): Promise<AttentionItem | null> {
    return (await this.request<{ attention?: AttentionItem } | null>("attention/current", {}, options))?.attention ??
      null;
  }

  acknowledgeAttention(attentionId: string, options?: RequestOptions): Promise<Acknowledgement> {
    return this.request("attention/ack", { attentionId }, options);
  }

  /**
   * Subscribes, and resolves once the server has agreed, so that no later event is missed. The stream lasts through
   * reconnections, and ends with the client, with `signal`, or when its loop is left.
   */
  events(channels: string[], options: RequestOptions = {}): Promise<EventStream> {
    return this.#subscriptions.open(channels, options);
  }

  /** Ends the connection and every event stream, and waits for a launched server to exit. Requests under way reject. */
  close(): Promise<void> {
    this.#subscriptions.endAll();
    return this.#link.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
