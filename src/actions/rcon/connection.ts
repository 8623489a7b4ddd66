import { Buffer } from "node:buffer";
import { CallQueue } from "../../host/call_queue.ts";
import type { Call } from "../../service/call.ts";
import { HostError } from "../../service/host_error.ts";
import { delay } from "../../system/delay.ts";
import type { Encoding } from "../../text/encoding.ts";
import { OutputReader } from "../../text/output/output_reader.ts";
import { redactor } from "../../text/redactor.ts";
import { milliseconds } from "../../text/units.ts";
import type { ActionContext, Output } from "../action.ts";
import { MAY_HAVE_RUN, serverName } from "./explain.ts";
import { Listener } from "./listener.ts";
import { Logins } from "./logins.ts";
import { Fault, type Protocol } from "./protocol.ts";
import type { RconSettings } from "./settings.ts";

type Context = Pick<ActionContext, "manifest" | "limits" | "game" | "warn" | "onOutput">;

/** What a manifest says of the output that comes unasked. */
export interface Hearing {
  /** Whether the connection is to be open without a call. */
  isWanted: boolean;
  encoding?: Encoding;
}

/** The game's RCON server. The connection is made when first needed, and again after a drop. */
export class RconConnection {
  readonly protocol: Protocol;
  readonly #settings: RconSettings;
  readonly #logins: Logins;
  readonly #queue = new CallQueue(1);
  readonly #name: string;
  readonly #context: Context;
  #encoding?: Encoding;
  #hider?: { password: string; hide(text: string): string };
  #listener?: Listener;
  #sentAt = -Infinity;
  #calls = 0;
  #isRetired = false;

  constructor(settings: RconSettings, protocol: Protocol, context: Context) {
    this.protocol = protocol;
    this.#settings = settings;
    this.#context = context;
    this.#name = serverName(settings);
    this.#logins = new Logins(settings, protocol, context, (bytes) => this.#tell(bytes));
  }

  /** Takes on a manifest that has taken effect. */
  configure({ isWanted, encoding }: Hearing): void {
    this.#encoding = encoding;
    if (isWanted) this.#listen();
  }

  /** Runs one command after those before it, and keeps at most `capacity` bytes of the reply. */
  async run(command: string, capacity: number, call: Call): Promise<Output> {
    const [size, most] = [Buffer.byteLength(command), this.protocol.longestCommand?.(this.#logins.target.password)];
    if (most !== undefined && size > most) {
      throw new HostError("bad-arguments", `the command has ${size} bytes, and ${this.#name} takes ${most} at most`);
    }
    this.#calls++;
    try {
      return await this.#queue.run(call, () => this.#exchange(command, capacity, call));
    } finally {
      if (--this.#calls === 0 && this.#isRetired) this.#logins.close();
    }
  }

  /** Text without the game's colour codes, and without the password, which some servers list among their settings. */
  cleaned(text: string, wasCut = false): string {
    const { password } = this.#logins.target;
    if (this.#hider?.password !== password) this.#hider = { password, hide: redactor([password]) };
    const safe = this.#hider.hide(text);
    let begun = wasCut ? password.length : 0;
    while (!safe.endsWith(password.slice(0, begun))) begun--;
    const kept = safe.slice(0, safe.length - begun);
    return this.protocol.colours === undefined ? kept : kept.replace(this.protocol.colours, "");
  }

  /** Closes the connection once the commands that are under way have finished. */
  retire(): void {
    this.#isRetired = true;
    this.#listener?.stop();
    if (this.#calls === 0) this.#logins.close();
  }

  async #exchange(command: string, capacity: number, call: Call): Promise<Output> {
    const gap = milliseconds(this.#settings.gap);
    const pause = gap === undefined ? this.protocol.delayMs?.() ?? 0 : this.#sentAt + gap - performance.now();
    if (pause > 0) await call.hold(`${this.#name} to take another command (rcon.gap)`, call.race(delay(pause)));
    try {
      return await this.#attempt(command, capacity, call).catch((error) => {
        if (error instanceof Fault && error.kind === "stale") return this.#attempt(command, capacity, call);
        throw error;
      });
    } catch (error) {
      // What is still on its way must not be taken for the next reply.
      this.#logins.close();
      if (!(error instanceof Fault)) throw error;
      // A server that obeys its stop command has often no time to answer it.
      if (error.kind === "lost" && call.purpose === "game.stop") return { bytes: new Uint8Array(), overflowed: false };
      throw await this.#logins.explain(error);
    }
  }

  async #attempt(command: string, capacity: number, call: Call): Promise<Output> {
    call.waitingFor = `${this.#name} to accept the login; a wrong rcon.password is the likely cause`;
    const link = await call.race(this.#logins.link());
    call.waitingFor = `a reply from ${this.#name}; ${MAY_HAVE_RUN}`;
    this.#sentAt = performance.now();
    try {
      const output = await call.race(link.run(command, capacity));
      if (this.protocol.hasNoLogin) this.#logins.succeeded();
      return output;
    } catch (error) {
      if (error instanceof Fault) this.#logins.guard.failed(error, performance.now());
      throw error;
    }
  }

  #listen(): void {
    if (this.#isRetired || this.protocol.hasNoLogin) return;
    this.#listener ??= new Listener(this.#logins, this.#context);
  }

  #tell(bytes: Uint8Array): void {
    const { limits, onOutput } = this.#context;
    const reader = new OutputReader({
      limits,
      encodings: this.#encoding,
      onLine: (text, { wasReplaced }) => onOutput?.("rcon", this.cleaned(text), wasReplaced),
    });
    reader.push(bytes);
    reader.end();
    // A server that has spoken once will again, also after a restart.
    this.#listen();
  }
}
