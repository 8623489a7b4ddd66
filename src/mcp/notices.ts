import type { ServerEvent } from "@modelcontextprotocol/server";
import { Call } from "../host/call.ts";
import { Listeners } from "../host/listeners.ts";
import { LOG_CHANNEL } from "../host/names.ts";
import type { Change, Service } from "../host/service.ts";
import { count } from "../text/wording.ts";
import { type LogMessage, logMessage } from "./log_message.ts";
import { stateUri } from "./state_uri.ts";

// A game may publish its state in every frame, and a client reads it again for every notice.
const GATHER_MS = 50;
const MOST_REMEMBERED = 10_000;

/** What a client hears without asking: changes, and the game's output. */
export class Notices {
  readonly changes: Listeners<ServerEvent> = new Listeners();
  readonly logs: Listeners<LogMessage> = new Listeners();
  readonly #service: Service;
  readonly #isBehind: () => boolean;
  readonly #gathered = new Map<string, ServerEvent>();
  readonly #components = new Set<string>();
  #timer?: ReturnType<typeof setTimeout>;
  #dropped = 0;

  /** While `isBehind`, the client has too much unread, and lines of output are counted instead of sent. */
  constructor(service: Service, isBehind: () => boolean) {
    this.#service = service;
    this.#isBehind = isBehind;
    service.onChange((change) => this.#onChange(change));
    this.#followLog();
  }

  close(): void {
    clearTimeout(this.#timer);
  }

  #followLog(): void {
    // A role may be without the log, and another server without the channel.
    this.#service.events.subscribe([LOG_CHANNEL], ({ payload }) => this.#onLine(payload), new Call()).catch(() => {});
  }

  #onLine(payload: unknown): void {
    if (this.logs.size === 0) return;
    if (this.#isBehind()) return void this.#dropped++;
    if (this.#dropped > 0) {
      const data = `${count(this.#dropped, "line")} of game output not sent, as the client was not reading`;
      this.logs.emit({ level: "warning", logger: "host", data });
    }
    this.#dropped = 0;
    this.logs.emit(logMessage(payload));
  }

  #onChange(change: Change): void {
    if (change.kind === "resource") return this.#gather({ kind: "resource_updated", uri: change.uri });
    if (change.kind === "state") {
      if (!this.#components.has(change.name)) this.#gather({ kind: "resources_list_changed" });
      if (this.#components.size < MOST_REMEMBERED) this.#components.add(change.name);
      return this.#gather({ kind: "resource_updated", uri: stateUri(change.name) });
    }
    this.#components.clear();
    this.#gather({ kind: "tools_list_changed" });
    this.#gather({ kind: "resources_list_changed" });
    this.#gather({ kind: "prompts_list_changed" });
    // A reload may have given the role the log.
    this.#followLog();
  }

  #gather(event: ServerEvent): void {
    if (this.#gathered.size < MOST_REMEMBERED) this.#gathered.set(JSON.stringify(event), event);
    this.#timer ??= setTimeout(() => this.#flush(), GATHER_MS);
  }

  #flush(): void {
    this.#timer = this.#isBehind() ? setTimeout(() => this.#flush(), GATHER_MS) : undefined;
    if (this.#timer !== undefined) return;
    for (const event of this.#gathered.values()) this.changes.emit(event);
    this.#gathered.clear();
  }
}
