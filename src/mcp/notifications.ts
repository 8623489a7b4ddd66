import type { ServerEvent } from "@modelcontextprotocol/server";
import { Listeners } from "../service/listeners.ts";
import type { Change, Service } from "../service/service.ts";
import { type ClientPace, GameLog } from "./game_log.ts";
import { stateUri } from "./state_uri.ts";

// A game may publish its state in every frame, and a client reads it again for every notice.
const GATHER_MS = 50;
const MOST_REMEMBERED = 10_000;

/** What a client hears without asking: changes, and the game's output. */
export class Notifications {
  readonly changes: Listeners<ServerEvent> = new Listeners();
  readonly log: GameLog;
  readonly #pace: ClientPace;
  readonly #gathered = new Map<string, ServerEvent>();
  readonly #components = new Set<string>();
  #timer?: ReturnType<typeof setTimeout>;

  constructor(service: Service, pace: ClientPace) {
    this.#pace = pace;
    this.log = new GameLog(service.events, pace);
    service.onChange((change) => this.#onChange(change));
    this.log.follow();
  }

  close(): void {
    clearTimeout(this.#timer);
    this.log.close();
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
    this.log.follow();
  }

  #gather(event: ServerEvent): void {
    if (this.#gathered.size < MOST_REMEMBERED) this.#gathered.set(JSON.stringify(event), event);
    this.#timer ??= setTimeout(() => this.#flush(), GATHER_MS);
  }

  #flush(): void {
    this.#timer = this.#pace.isBehind() ? setTimeout(() => this.#flush(), GATHER_MS) : undefined;
    if (this.#timer !== undefined) return;
    for (const event of this.#gathered.values()) this.changes.emit(event);
    this.#gathered.clear();
  }
}
