import { type FileVariables, withVariables } from "../actions/variables.ts";
import type { GameSettings } from "../manifest/manifest.ts";
import { Call } from "../service/call.ts";
import { delay } from "../system/delay.ts";
import { connectTcp, LOOPBACK } from "../system/net/tcp.ts";
import type { JsonObject } from "../text/json.ts";
import { compileLinePattern } from "../text/pattern.ts";
import { messageOf, quote } from "../text/wording.ts";

const FIRST_PROBE_MS = 50;
const LONGEST_PROBE_MS = { port: 250, call: 1000 };
const ENGINE_SIGN = "running its first frame, with the host's probe inside it";
const PATTERN_HINT = " (compare game.ready with its output; a game that holds that back needs game.tty = true)";

/** What tells whether a game is ready, besides its output. */
export interface Probes {
  /** Calls a tool that must be read-only. */
  call(name: string, args: JsonObject, call: Call): Promise<unknown>;
  /** Resolves when the game's screen shows something, where it has one. */
  drawn?: Promise<void>;
  hasEngine?: boolean;
}

/** The signs by which one run of the game shows that it is ready, and which of them are still missing. */
export class Readiness {
  /** Why the call of `game.ready` last failed. */
  lastFailure?: string;
  readonly #missing = new Map<"ready" | "hello", string>();
  readonly #onReady: () => void;
  #pattern?: RegExp;
  #probe?: Call;

  /** `onReady` is called when the last sign comes, so never for a game that needs none. */
  constructor({ ready, adapter }: GameSettings, variables: FileVariables, probes: Probes, onReady: () => void) {
    this.#onReady = onReady;
    if (typeof ready === "string") {
      this.#pattern = compileLinePattern(ready);
      this.#missing.set("ready", `a line that matches ${this.#pattern.source}`);
    } else if (ready?.port !== undefined) {
      this.#missing.set("ready", `accepting a TCP connection on port ${ready.port} (game.ready)`);
      this.#repeat(() => knock(ready.port!, variables), LONGEST_PROBE_MS.port);
    } else if (ready?.call !== undefined) {
      this.#missing.set("ready", `a call of ${quote(ready.call)} that succeeds (game.ready)`);
      const ask = (call: Call): Promise<unknown> =>
        probes.call(ready.call!, ready.args ?? {}, call).catch((error) => {
          this.lastFailure = messageOf(error);
          throw error;
        });
      this.#repeat(ask, LONGEST_PROBE_MS.call);
    } else if (probes.drawn !== undefined) {
      this.#missing.set("ready", probes.hasEngine ? ENGINE_SIGN : "drawing something on its screen");
      probes.drawn.then(() => this.#saw("ready"), () => {});
    }
    if (adapter) this.#missing.set("hello", "its adapter's hello");
  }

  get isReady(): boolean {
    return this.#missing.size === 0;
  }

  /** The missing signs, for a message. */
  get awaited(): string {
    return [...this.#missing.values()].join(" and ") + (this.#pattern ? PATTERN_HINT : "");
  }

  sawLine(text: string): void {
    if (!this.#pattern?.test(text)) return;
    this.#pattern = undefined;
    this.#saw("ready");
  }

  sawHello(): void {
    this.#saw("hello");
  }

  /** Looks for no more signs. */
  close(): void {
    this.#missing.clear();
    this.#pattern = undefined;
    this.#probe?.cancel();
  }

  #saw(sign: "ready" | "hello"): void {
    if (this.#missing.delete(sign) && this.isReady) this.#onReady();
  }

  async #repeat(probe: (call: Call) => Promise<unknown>, longestMs: number): Promise<void> {
    for (let pause = FIRST_PROBE_MS;; pause = Math.min(pause * 1.5, longestMs)) {
      await delay(pause);
      if (!this.#missing.has("ready")) return;
      if (await probe(this.#probe = new Call()).then(() => true, () => false)) return this.#saw("ready");
    }
  }
}

/** Resolves if something on this machine accepts a connection on the port. */
export async function knock(port: number | string, variables: FileVariables): Promise<void> {
  const number = Number(withVariables(String(port), variables));
  (await connectTcp(number, LOOPBACK).catch(() => connectTcp(number, "::1"))).close();
}
