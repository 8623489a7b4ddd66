import type { Call } from "../../service/call.ts";
import { HostError } from "../../service/host_error.ts";
import type { Limits } from "../../service/limits.ts";
import type { Message } from "../../system/net/websocket_frames.ts";
import { Conversation, type Target } from "./conversation.ts";

// An argument in a URL could otherwise open any number.
const MOST_CONNECTIONS = 64;

/** The connections that all `websocket` actions share, one for each target. */
export class Connections {
  readonly #limits: Limits;
  /** The one that was used longest ago comes first. */
  readonly #conversations = new Map<string, Conversation>();

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  exchange(target: Target, write: (id: number) => string, call: Call): Promise<Message> {
    const key = JSON.stringify([target.url, target.headers, target.idPath]);
    const known = this.#conversations.get(key);
    this.#conversations.delete(key);
    if (this.#conversations.size >= MOST_CONNECTIONS) this.#makeRoom();
    const conversation = known ?? new Conversation(target, this.#limits);
    this.#conversations.set(key, conversation);
    return conversation.exchange(write, call);
  }

  retire(): void {
    this.#conversations.forEach((conversation) => conversation.retire());
  }

  #makeRoom(): void {
    const [key, idle] = [...this.#conversations].find(([, conversation]) => conversation.isIdle) ?? [];
    if (key === undefined) {
      throw new HostError("unavailable", `${MOST_CONNECTIONS} WebSocket connections are busy: try again later`);
    }
    idle!.retire();
    this.#conversations.delete(key);
  }
}
