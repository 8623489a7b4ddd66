import type { LocalService, Overview } from "../service/gateway.ts";
import type { Limits } from "../service/limits.ts";
import type { ToolDescriptor } from "../service/service.ts";
import { Runs } from "./runs.ts";
import { StateReads } from "./state_reads.ts";

const MOST_CHANGED_COMPONENTS = 1000;

/** What the host keeps for one open page. It holds no queue: the page asks for what it has not seen. */
export class Tab {
  readonly service: LocalService;
  readonly overview: Overview;
  readonly runs: Runs;
  readonly state: StateReads;
  /** Work that must not be cancelled when the tab leaves. */
  lastWork?: Promise<unknown>;
  /** Changes whenever the tools, or the role's rights, may have. */
  toolsVersion: string = crypto.randomUUID();
  /** Its WebSocket, while that is open. */
  channel?: { close(): void };
  readonly #changedState = new Set<string>();

  constructor(service: LocalService, overview: Overview, limits: Limits) {
    this.service = service;
    this.overview = overview;
    this.runs = new Runs(service, overview, limits);
    this.state = new StateReads(service, overview);
    service.onChange((change) => {
      if (change.kind === "catalog") this.toolsVersion = crypto.randomUUID();
      if (change.kind === "state" && this.#changedState.size < MOST_CHANGED_COMPONENTS) {
        this.#changedState.add(change.name);
      }
    });
  }

  /** The state components that have changed since the last time. */
  takeChangedState(): string[] {
    const names = [...this.#changedState];
    this.#changedState.clear();
    return names;
  }

  tool(name: string): ToolDescriptor | undefined {
    return this.overview.tools().find((tool) => tool.name === name);
  }
}
