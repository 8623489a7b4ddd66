import { HostError } from "../../service/host_error.ts";
import { LOOPBACK } from "../../system/net/tcp.ts";
import { duration, quote } from "../../text/wording.ts";
import type { ActionContext } from "../action.ts";
import { withVariables } from "../variables.ts";
import { explain } from "./explain.ts";
import { Link } from "./link.ts";
import { LoginGuard } from "./login_guard.ts";
import type { Fault, Protocol, Target } from "./protocol.ts";
import type { RconSettings } from "./settings.ts";

type Context = Pick<ActionContext, "manifest" | "limits" | "game">;

/** Keeps the one link to an RCON server, which calls and the listener share, and what is known of the password. */
export class Logins {
  readonly #settings: RconSettings;
  readonly #protocol: Protocol;
  readonly #context: Context;
  readonly #onTold: (bytes: Uint8Array) => void;
  #current?: { link: Link; opened: Promise<Link> };
  #guarded?: { key: string; guard: LoginGuard };
  #hasWorked = false;

  constructor(settings: RconSettings, protocol: Protocol, context: Context, onTold: (bytes: Uint8Array) => void) {
    this.#settings = settings;
    this.#protocol = protocol;
    this.#context = context;
    this.#onTold = onTold;
  }

  get target(): Target {
    const [host, port, password] = [this.#settings.host ?? LOOPBACK, `${this.#settings.port}`, this.#settings.password]
      .map((text) => withVariables(text, this.#context.manifest.variables));
    if (!/^\d+$/.test(port) || Number(port) < 1 || Number(port) > 65535) {
      throw new HostError("failed", `rcon.port, ${quote(this.#settings.port)}, must be a port number from 1 to 65535`);
    }
    return { host, port: Number(port), password, limits: this.#context.limits };
  }

  /** Another password, or another run of the game, starts with a clean slate. */
  get guard(): LoginGuard {
    const key = JSON.stringify([this.target.password, this.#context.game.status().launches]);
    if (this.#guarded?.key !== key) this.#guarded = { key, guard: new LoginGuard() };
    return this.#guarded.guard;
  }

  /** The link, logged in. Rejects with a `Fault`, or while the guard holds logins back with a `HostError`. */
  async link(): Promise<Link> {
    if (this.#current?.link.isClosed === false) return await this.#current.opened;
    const { guard, target } = this;
    const delayMs = guard.delayMs("asked", performance.now());
    if (delayMs > 0) {
      const { kind, message } = await this.explain(guard.fault!);
      const pause = `Servers ban for wrong passwords, so it is not tried again for ${
        duration(Math.ceil(delayMs / 1000) * 1000)
      }`;
      throw new HostError(kind, `${message}. ${pause}`);
    }
    const link = new Link(this.#protocol, target, this.#onTold);
    const opened = link.open().then(() => {
      if (!this.#protocol.hasNoLogin) this.succeeded();
      return link;
    }, (fault: Fault) => {
      guard.failed(fault, performance.now());
      throw fault;
    });
    this.#current = { link, opened };
    return await opened;
  }

  /** Takes the news that the server has accepted the password. */
  succeeded(): void {
    this.#hasWorked = true;
    this.guard.succeeded();
  }

  explain(fault: Fault): Promise<HostError> {
    return explain(fault, this.#settings, this.target, this.#hasWorked);
  }

  close(): void {
    this.#current?.link.close();
  }
}
