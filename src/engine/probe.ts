import type { GameMessage } from "../adapter_link/line.ts";
import { AdapterLink } from "../adapter_link/link.ts";
import { AdapterSocket } from "../adapter_link/socket.ts";
import type { Host } from "../host/host.ts";
import { hostGateway } from "../host/host_gateway.ts";
import { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { settlesWithin } from "../system/delay.ts";
import { listenTcp } from "../system/net/tcp.ts";
import { randomToken } from "../system/token.ts";
import type { JsonObject } from "../text/json.ts";
import { plainValue } from "../text/json_text.ts";
import { duration } from "../text/wording.ts";
import { type Fault, Faults } from "./faults.ts";

/** How long a game may run without a hello before calls no longer wait for one, and say what to try. */
const SILENCE = { leastMs: 15_000, ofTimeout: 0.6 };
/** The first frame includes the game's loading, so it may take this many times as long as any other. */
const FIRST_FRAME_FACTOR = 3;
/** The probe notices a hang at the same time as the host, and then sends its trace. */
const TRACE_MS = 1000;
const SLICES = 10;
/** An engine closes the socket early in its exit, whose code is the better cause to give. */
const EXIT_MS = 5000;

export interface ProbeOptions {
  hangMs: number;
  silenceAdvice: string;
  lastOutput(): string;
  /** Hides secrets in what the probe says. */
  redact(text: string): string;
  /** Hears that a frame has ended after all. */
  onRecovery(): void;
}

/** The link to the probe of one run of the game. `probes/README.md` has the requests. */
export class Probe {
  readonly port: number;
  readonly token: string = randomToken();
  readonly faults: Faults;
  /** Resolves when the game has run its first frame. Rejects if it ends before. */
  readonly firstFrame: Promise<unknown>;
  /** Why there will be no more answers. */
  endedBecause?: HostError;
  /** Why there are none for now: the hello is overdue, or a frame's end. */
  stalledBecause?: HostError;
  readonly #host: Host;
  readonly #options: ProbeOptions;
  readonly #socket: AdapterSocket;
  readonly #hello = Promise.withResolvers<void>();
  readonly #end = Promise.withResolvers<void>();
  readonly #firstStall = Promise.withResolvers<void>();
  #link?: AdapterLink;
  #queue: Promise<unknown>;
  #silenceTimer?: ReturnType<typeof setTimeout>;

  constructor(host: Host, options: ProbeOptions) {
    this.#host = host;
    this.#options = options;
    this.faults = new Faults(host, options.redact);
    const listener = listenTcp(0, "the probe's port");
    this.port = listener.port;
    this.#socket = new AdapterSocket(listener, this.token, host, hostGateway(host), {
      adapters: {
        attach: (writer) => this.#attach(new AdapterLink(host, writer, true, (message) => this.#hear(message))),
        isSpare: (link) => link !== this.#link,
      },
      output: { line: () => {} },
      lose: (link) => this.#lose(link),
    });
    this.firstFrame = this.#hello.promise.then(() => this.#ask("step", { frames: 0 }, FIRST_FRAME_FACTOR));
    this.#queue = Promise.race([this.firstFrame.catch(() => {}), this.#firstStall.promise]);
  }

  /** Takes the news that the game's process is there. */
  started(): void {
    const silenceMs = Math.max(SILENCE.leastMs, SILENCE.ofTimeout * this.#host.limits.timeout);
    const silence = `game has run for ${duration(silenceMs)}, and the host's probe has not answered from inside it. ` +
      `If it is only slow to start, raise limits.timeout. ${this.#options.silenceAdvice.replace(/\.$/, "")}`;
    this.#silenceTimer = setTimeout(() => {
      this.#host.warn(`The ${silence}`);
      this.#stall(new HostError("unavailable", `the ${silence}`, this.#options.lastOutput()));
    }, silenceMs);
  }

  /** Asks once the earlier requests have been answered. It fails if the game hangs or ends. */
  request<Result>(name: string, args: JsonObject = {}): Promise<Result> {
    const answer = this.#queue.then(() => this.#ask(name, args));
    this.#queue = answer.catch(() => {});
    return answer as Promise<Result>;
  }

  close(reason: HostError): void {
    this.endedBecause ??= reason;
    clearTimeout(this.#silenceTimer);
    this.#socket.close();
    this.#link?.failPending(reason);
    this.#hello.reject(reason);
    this.#end.resolve();
  }

  #stall(reason: HostError): void {
    this.stalledBecause = reason;
    this.#firstStall.resolve();
  }

  /** A game that starts itself anew brings a second probe, which finds the place taken. */
  #attach(link: AdapterLink): AdapterLink {
    link.name = "probe";
    if (this.#link !== undefined) return link;
    this.#link = link;
    clearTimeout(this.#silenceTimer);
    if (this.stalledBecause) this.#queue = this.firstFrame.catch(() => {});
    this.stalledBecause = undefined;
    this.#hello.resolve();
    return link;
  }

  async #lose(link: AdapterLink): Promise<void> {
    if (link !== this.#link || await settlesWithin(this.#end.promise, EXIT_MS)) return;
    this.close(new HostError("unavailable", "the probe has left the game, which runs on: restart it with host/game"));
  }

  #hear(message: GameMessage): void {
    if (message.type !== "event") return;
    const fault = plainValue(message.payload) as Fault;
    if (message.channel === "probe/error") this.faults.error(fault);
    if (message.channel === "probe/hang") this.faults.stuckAt = fault;
    if (message.channel === "probe/warning") this.#host.warn(this.#options.redact(String(fault.message)));
  }

  async #ask(name: string, args: JsonObject, patience = 1): Promise<unknown> {
    if (this.endedBecause ?? this.stalledBecause) throw this.endedBecause ?? this.stalledBecause;
    const answer = this.#link!.request("call", { name: `probe/${name}`, arguments: args }, new Call());
    const hangMs = patience * this.#options.hangMs;
    // A machine that wakes from its sleep finds one of these overdue, and not all.
    for (let slice = 0; slice < SLICES; slice++) {
      if (await settlesWithin(answer, (hangMs + TRACE_MS) / SLICES)) return await answer;
    }
    const hang = this.faults.hang(hangMs);
    this.#stall(hang);
    answer.catch(() => {}).then(() => {
      this.stalledBecause = this.faults.stuckAt = undefined;
      this.#options.onRecovery();
    });
    // A game that loads slowly gets ready in the end.
    if (patience > 1) return await answer;
    throw hang;
  }
}
