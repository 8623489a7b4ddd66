import type { Call } from "../../host/call.ts";
import { CallQueue } from "../../host/call_queue.ts";
import { HostError } from "../../host/host_error.ts";
import type { Limits } from "../../host/limits.ts";
import { LOOPBACK } from "../../system/tcp.ts";
import { quote } from "../../text/wording.ts";
import type { Output } from "../action.ts";
import { withVariables } from "../variables.ts";
import type { RconSettings } from "./kind.ts";
import { Link } from "./link.ts";
import { Fault, type Protocol, type Target } from "./protocol.ts";

const MAY_HAVE_RUN = "the command may have run, and was not repeated";

/** The one connection to the game's RCON server. It is made when first needed, and again after a drop. */
export class RconConnection {
  readonly #settings: RconSettings;
  readonly #protocol: Protocol;
  readonly #limits: Limits;
  readonly #queue = new CallQueue(1);
  readonly #name: string;
  #link?: Link;
  #calls = 0;
  #isRetired = false;

  constructor(settings: RconSettings, protocol: Protocol, limits: Limits) {
    this.#settings = settings;
    this.#protocol = protocol;
    this.#limits = limits;
    this.#name = `the RCON server at ${settings.host ?? LOOPBACK}:${settings.port}`;
  }

  /** Runs one command after those before it, and keeps at most `capacity` bytes of the reply. */
  async run(command: string, capacity: number, call: Call): Promise<Output> {
    this.#calls++;
    try {
      return await this.#queue.run(call, () => this.#exchange(command, capacity, call));
    } finally {
      if (--this.#calls === 0 && this.#isRetired) this.#link?.close();
    }
  }

  /** Closes the connection once the commands that are under way have finished. */
  retire(): void {
    this.#isRetired = true;
    if (this.#calls === 0) this.#link?.close();
  }

  async #exchange(command: string, capacity: number, call: Call): Promise<Output> {
    try {
      if (this.#link === undefined || this.#link.isClosed) {
        this.#link = new Link(this.#protocol, this.#target(), () => {});
        call.waitingFor = `${this.#name} to accept the login; a wrong rcon.password is the likely cause`;
        await call.race(this.#link.open());
      }
      call.waitingFor = `a reply from ${this.#name}; ${MAY_HAVE_RUN}`;
      return await call.race(this.#link.run(command, capacity));
    } catch (error) {
      // What is still on its way must not be taken for the next reply.
      this.#link?.close();
      if (!(error instanceof Fault)) throw error;
      // A server that obeys its stop command has often no time to answer it.
      if (error.kind === "lost" && call.purpose === "game.stop") return { bytes: new Uint8Array(), overflowed: false };
      throw this.#explain(error);
    }
  }

  #target(): Target {
    const [host, port, password] = [this.#settings.host ?? LOOPBACK, `${this.#settings.port}`, this.#settings.password]
      .map(withVariables);
    if (!/^\d+$/.test(port) || Number(port) < 1 || Number(port) > 65535) {
      throw new HostError("failed", `rcon.port, ${quote(this.#settings.port)}, must be a port number from 1 to 65535`);
    }
    return { host, port: Number(port), password, limits: this.#limits };
  }

  #explain({ kind, message }: Fault): HostError {
    const advice = {
      unreachable: ": is the game running, with RCON on?",
      refused: ": rcon.password is probably wrong",
      unanswered: ": rcon.password is probably wrong",
      foreign: ": check rcon.port",
      rejected: "",
      lost: `; ${MAY_HAVE_RUN}`,
    }[kind];
    return new HostError(kind === "unreachable" ? "unavailable" : "failed", `${this.#name} ${message}${advice}`);
  }
}
