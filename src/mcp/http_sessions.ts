import type { Identity } from "../service/gateway.ts";
import { HostError } from "../service/host_error.ts";
import type { Limits } from "../service/limits.ts";
import type { ClientContext } from "./client_context.ts";
import type { Handler } from "./http_handlers.ts";

/** An admitted HTTP client: an old client's session, or all the sessionless requests of one identity. */
export interface HttpSession {
  readonly key: string;
  readonly opened: Promise<{ context: ClientContext; handler: Handler }>;
  /** Requests and streams under way. A session expires only while there are none. */
  busy: number;
  timer?: ReturnType<typeof setTimeout>;
}

/** The key of a session. It holds the identity, so a session's id is worth nothing to anyone else. */
export function sessionKey({ name, roles, token }: Identity, sessionId?: string): string {
  return JSON.stringify([name, roles, token, sessionId]);
}

/** The sessions, bounded in number and in idle time. Many clients never say that they are leaving. */
export class HttpSessions {
  /** In the order of their last use. */
  readonly #sessions = new Map<string, HttpSession>();
  readonly #limits: Limits;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  get(key: string): HttpSession | undefined {
    return this.#sessions.get(key);
  }

  /** Adds a session. When there is no room, the one that has been idle longest gives way. */
  add(key: string, open: () => HttpSession["opened"]): HttpSession {
    const { connections } = this.#limits;
    if (this.#sessions.size >= connections) {
      const idle = [...this.#sessions.values()].find(({ busy }) => busy === 0);
      if (idle === undefined) {
        throw new HostError("unavailable", `Too many MCP sessions: the limit is ${connections} (limits.connections)`);
      }
      this.end(idle.key);
    }
    const session: HttpSession = { key, opened: open(), busy: 0 };
    this.#sessions.set(key, session);
    session.opened.catch(() => this.end(key));
    return session;
  }

  /** Keeps a session from expiring until the returned function is called. */
  hold(session: HttpSession): () => void {
    clearTimeout(session.timer);
    session.busy++;
    return () => {
      if (--session.busy > 0 || this.#sessions.get(session.key) !== session) return;
      this.#sessions.delete(session.key);
      this.#sessions.set(session.key, session);
      session.timer = setTimeout(() => this.end(session.key), this.#limits.session_expiry);
    };
  }

  async end(key: string): Promise<void> {
    const session = this.#sessions.get(key);
    this.#sessions.delete(key);
    clearTimeout(session?.timer);
    const opened = await session?.opened.catch(() => undefined);
    opened?.context.close();
    await opened?.context.idle();
    await opened?.handler.close();
  }

  async endAll(): Promise<void> {
    await Promise.all([...this.#sessions.keys()].map((key) => this.end(key)));
  }
}
