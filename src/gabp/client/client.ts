import type { Acknowledgement, AttentionItem } from "../../host/attention.ts";
import type { ResourceContent, ResourceDescriptor, StateChange, ToolDescriptor } from "../../host/service.ts";
import type { JsonObject } from "../../text/json.ts";
import { toolFrom, type Welcome } from "./descriptors.ts";
import { EventStream } from "./event_stream.ts";
import { ConnectionError } from "./link.ts";
import {
  type ConnectionState,
  type ConnectOptions,
  ReconnectingLink,
  type RequestOptions,
} from "./reconnecting_link.ts";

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
  readonly #streams = new Set<EventStream>();
  #isClosing = false;

  private constructor(link: ReconnectingLink) {
    this.#link = link;
    link.events.add((event) => this.#streams.forEach((stream) => stream.offer(event)));
    link.restore = async (fresh, signal) => {
      const channels = this.#wantedChannels();
      if (channels.length > 0) await fresh.request("events/subscribe", { channels }, signal);
    };
    link.changes.add((change) => {
      if (change.state !== "closed") return;
      const error = this.#isClosing ? undefined : new ConnectionError(`No more events: ${change.cause}`);
      this.#streams.forEach((stream) => stream.close(error));
    });
  }

  /** Connects and says hello. With no options, to the server that the bridge file names. */
  static async connect(options: ConnectOptions = {}): Promise<GabpClient> {
    const link = new ReconnectingLink(options);
    await link.open(options);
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

  get isConnected(): boolean {
    return this.#link.isConnected;
  }

  /** Reports each loss and return of the connection, until the returned function is called. */
  onConnection(listener: (change: ConnectionState) => void): () => void {
    return this.#link.changes.add(listener);
  }

  /** Sends any request. While the server is away, it waits for its return, within the timeout. */
  request<T = unknown>(method: string, params: JsonObject = {}, options: RequestOptions = {}): Promise<T> {
    return this.#link.request(method, params, options) as Promise<T>;
  }

  async listTools(
    filter?: { tags?: string[]; namePattern?: string },
    options?: RequestOptions,
  ): Promise<ToolDescriptor[]> {
    const { tools } = await this.request<{ tools?: unknown[] }>("tools/list", { filter }, options);
    return (tools ?? []).map(toolFrom);
  }

  callTool<T = unknown>(name: string, args: JsonObject = {}, options?: RequestOptions): Promise<T> {
    return this.request("tools/call", { name, arguments: args }, options);
  }

  async listResources(
    filter: { pattern?: string; namespace?: string } = {},
    options?: RequestOptions,
  ): Promise<ResourceDescriptor[]> {
    return (await this.request<{ resources?: ResourceDescriptor[] }>("resources/list", filter, options)).resources ??
      [];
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
    return (await this.request<{ attention?: AttentionItem }>("attention/current", {}, options)).attention ?? null;
  }

  acknowledgeAttention(attentionId: string, options?: RequestOptions): Promise<Acknowledgement> {
    return this.request("attention/ack", { attentionId }, options);
  }

  /**
   * Subscribes, and resolves once the server has agreed, so that no later event is missed. The stream lasts through
   * reconnections, and ends with the client, with `signal`, or when its loop is left.
   */
  async events(channels: string[], options: RequestOptions = {}): Promise<EventStream> {
    const onAbort = (): void => stream.close();
    const stream: EventStream = new EventStream([...new Set(channels)], () => {
      options.signal?.removeEventListener("abort", onAbort);
      this.#streams.delete(stream);
      const wanted = this.#wantedChannels();
      const unwanted = stream.channels.filter((channel) => !wanted.includes(channel));
      if (unwanted.length > 0 && this.isConnected) {
        this.request("events/unsubscribe", { channels: unwanted }).catch(() => {});
      }
    });
    this.#streams.add(stream);
    options.signal?.addEventListener("abort", onAbort);
    try {
      const answer = await this.request<{ subscribed?: string[] } | null>("events/subscribe", {
        channels: stream.channels,
      }, options);
      stream.subscribed = answer?.subscribed ?? [...stream.channels];
      return stream;
    } catch (error) {
      stream.close();
      throw error;
    }
  }

  /** Ends the connection and every event stream. Requests under way reject. */
  close(): Promise<void> {
    this.#isClosing = true;
    return this.#link.close();
  }

  #wantedChannels(): string[] {
    return [...new Set([...this.#streams].flatMap((stream) => stream.channels))];
  }
}
