import type { Identity } from "../host/gateway.ts";
import { HostError } from "../host/host_error.ts";
import type { Limits } from "../host/limits.ts";
import type { Front } from "./front.ts";
import type { Handler } from "./http_handlers.ts";

/** An admitted HTTP client: an old client's session, or all the sessionless requests of one identity. */
export interface Visit {
  readonly key: string;
  readonly opened: Promise<{ front: Front; handler: Handler }>;
  /** Requests and streams under way. A visit expires only while there are none. */
  busy: number;
  timer?: ReturnType<typeof setTimeout>;
}

/** The key of a visit. It holds the identity, so a session's id is worth nothing to anyone else. */
export function visitKey({ name, roles, token }: Identity, sessionId?: string): string {
  return JSON.stringify([name, roles, token, sessionId]);
}

/** The visits, bounded in number and in idle time. Many clients never say that they are leaving. */
export class Visits {
  /** In the order of their last use. */
  readonly #visits = new Map<string, Visit>();
  readonly #limits: Limits;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  get(key: string): Visit | undefined {
    return this.#visits.get(key);
  }

  /** Adds a visit. When there is no room, the one that has been idle longest gives way. */
  add(key: string, open: () => Visit["opened"]): Visit {
    const { connections } = this.#limits;
    if (this.#visits.size >= connections) {
      const idle = [...this.#visits.values()].find(({ busy }) => busy === 0);
      if (idle === undefined) {
        throw new HostError("unavailable", `Too many MCP sessions: the limit is ${connections} (limits.connections)`);
      }
      this.end(idle.key);
    }
    const visit: Visit = { key, opened: open(), busy: 0 };
    this.#visits.set(key, visit);
    visit.opened.catch(() => this.end(key));
    return visit;
  }

  /** Keeps a visit from expiring until the returned function is called. */
  hold(visit: Visit): () => void {
    clearTimeout(visit.timer);
    visit.busy++;
    return () => {
      if (--visit.busy > 0 || this.#visits.get(visit.key) !== visit) return;
      this.#visits.delete(visit.key);
      this.#visits.set(visit.key, visit);
      visit.timer = setTimeout(() => this.end(visit.key), this.#limits.session_expiry);
    };
  }

  async end(key: string): Promise<void> {
    const visit = this.#visits.get(key);
    this.#visits.delete(key);
    clearTimeout(visit?.timer);
    const opened = await visit?.opened.catch(() => undefined);
    opened?.front.close();
    await opened?.front.idle();
    await opened?.handler.close();
  }

  async endAll(): Promise<void> {
    await Promise.all([...this.#visits.keys()].map((key) => this.end(key)));
  }
}
