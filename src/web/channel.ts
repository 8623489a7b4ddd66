import type { Gateway } from "../service/gateway.ts";
import { HostError } from "../service/host_error.ts";
import { textNestsDeeperThan } from "../text/json.ts";
import { checkMessage, type Listener } from "./channel_messages.ts";
import type { FromPage, ToPage } from "./messages.ts";
import type { Tab } from "./tab.ts";

/** The page answers each `ping`. It keeps no timer of its own, since a browser slows those of a tab in the background. */
const BEAT_MS = 500;
const SILENT_AFTER_BEATS = 6;
const GONE_AFTER_BEATS = 180;
const LONGEST_MESSAGE = 64 * 1024;
const MOST_MESSAGES_A_BEAT = 2000;
/** What a page that does not read may leave unsent, beyond one picture. */
const LARGEST_BACKLOG = 1024 * 1024;
/** In the range of close codes that RFC 6455 leaves to applications. */
const REFUSED = 4000;

/** Who is at the other end. The token is looked up again and again, so that a reload shuts its holder out at once. */
export interface Caller {
  token: string;
  peer: string;
}

/** One tab's WebSocket: messages in both directions, in order, and the bytes of pictures to the page. */
export class Channel {
  readonly tab: Tab;
  readonly #socket: WebSocket;
  readonly #gateway: Gateway;
  readonly #caller: Caller;
  readonly #listeners: Listener[] = [];
  readonly #heart = setInterval(() => this.#beat(), BEAT_MS);
  #quietBeats = 0;
  #messagesThisBeat = 0;
  #lastPictureBytes = 0;
  #isOpen = true;

  /** The socket is open. It takes the place of the tab's earlier one. */
  constructor(socket: WebSocket, tab: Tab, gateway: Gateway, caller: Caller) {
    this.#socket = socket;
    this.tab = tab;
    this.#gateway = gateway;
    this.#caller = caller;
    socket.onmessage = ({ data }) => this.#receive(data);
    socket.onclose = socket.onerror = () => this.close();
    tab.channel?.close();
    tab.channel = this;
  }

  listen(listener: Listener): void {
    this.#listeners.push(listener);
  }

  /** Hide the secrets in a message's texts first. `bytes` reach the page's listener together with the message. */
  send(message: ToPage, bytes?: Uint8Array): void {
    if (!this.#isOpen || this.#socket.readyState !== WebSocket.OPEN) return;
    if (this.#socket.bufferedAmount > LARGEST_BACKLOG + this.#lastPictureBytes) return this.close();
    const data = bytes === undefined ? JSON.stringify(message) : withBytes(message, bytes);
    if (message.type === "screen") this.#lastPictureBytes = 3 * data.length;
    this.#socket.send(data);
    for (const listener of this.#listeners) listener.onSent?.(message);
  }

  close(reason?: string): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    clearInterval(this.#heart);
    if (this.tab.channel === this) this.tab.channel = undefined;
    this.#tell((listener) => listener.onClose?.());
    if (this.#socket.readyState === WebSocket.OPEN) this.#socket.close(reason === undefined ? 1000 : REFUSED, reason);
  }

  #receive(data: unknown): void {
    if (!this.#isOpen || !this.#isStillAdmitted()) return;
    const { message_size, json_depth } = this.#gateway.limits;
    const longest = Math.min(message_size, LONGEST_MESSAGE);
    if (++this.#messagesThisBeat > MOST_MESSAGES_A_BEAT) return this.#refuse("invalid", "Too many messages a second");
    if (typeof data !== "string" || data.length > longest || textNestsDeeperThan(data, json_depth)) {
      return this.#refuse("invalid", `A message is JSON of at most ${longest} characters and ${json_depth} levels`);
    }
    this.#quietBeats = 0;
    let message: FromPage;
    try {
      message = checkMessage(data);
    } catch (error) {
      this.#record("request", "invalid");
      return this.fail(error);
    }
    this.#tell((listener) => listener.onMessage?.(message));
  }

  /** Tells the page why something that it sent has failed. */
  fail(thrown: unknown): void {
    const { message } = thrown instanceof HostError ? thrown : this.#gateway.ownFault(thrown);
    this.send({ type: "error", message: this.tab.overview.withoutSecrets(message) });
  }

  /** Beats are counted, and not time, so that a host that was held up does not take the page for silent. */
  #beat(): void {
    if (!this.#isStillAdmitted()) return;
    this.#messagesThisBeat = 0;
    if (++this.#quietBeats === SILENT_AFTER_BEATS) this.#tell((listener) => listener.onSilence?.());
    if (this.#quietBeats === GONE_AFTER_BEATS) this.close();
    else if (this.#quietBeats <= SILENT_AFTER_BEATS) this.send({ type: "ping" });
  }

  #isStillAdmitted(): boolean {
    const isAdmitted = this.#gateway.identify(this.#caller.token)?.name === this.tab.service.identity.name;
    if (!isAdmitted) this.#refuse("unauthenticated", "The host no longer takes this token");
    return isAdmitted;
  }

  #refuse(outcome: "invalid" | "unauthenticated", reason: string): void {
    this.#record("connection", outcome);
    this.close(reason);
  }

  #record(what: "connection" | "request", outcome: "invalid" | "unauthenticated"): void {
    const origin = { via: "web", peer: this.#caller.peer } as const;
    this.#gateway.recordRejection({ what, outcome }, origin, this.tab.service.identity);
  }

  #tell(notice: (listener: Listener) => unknown): void {
    for (const listener of this.#listeners) {
      new Promise((resolve) => resolve(notice(listener))).catch((error) => this.fail(error));
    }
  }
}

/** The length of the JSON in four bytes, the JSON, and the bytes. */
function withBytes(message: ToPage, bytes: Uint8Array): Uint8Array {
  const json = new TextEncoder().encode(JSON.stringify(message));
  const all = new Uint8Array(4 + json.length + bytes.length);
  new DataView(all.buffer).setUint32(0, json.length);
  all.set(json, 4);
  all.set(bytes, 4 + json.length);
  return all;
}
