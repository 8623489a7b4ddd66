import { CallQueue } from "../host/call_queue.ts";
import type { Captured, ReplyEnding } from "../host/game_control.ts";
import { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { Backoff } from "../system/backoff.ts";
import { delay } from "../system/delay.ts";
import { duration } from "../text/wording.ts";
import { ConsoleConnection, type ConsolePlace, type ConsoleSurroundings } from "./connection.ts";
import type { GameConsole } from "./game_console.ts";
import { NotTyped, Refused, Unreachable } from "./transport.ts";

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 2000;
// A game that we launched may open its console a little after it is ready.
const OPENING_MS = 3000;
const REFUSAL_MS = 60_000;

/**
 * A console over TCP, UDP or a FIFO, for one run of a launched game, or for all runs of another. It stays connected, so
 * that events come without a call, and never sends a command twice.
 */
export class RemoteConsole {
  readonly #place: ConsolePlace;
  readonly #game: ConsoleSurroundings;
  readonly #queue = new CallQueue(1);
  /** Cancelled with the cause of the end. */
  readonly #life = new Call();
  #connection?: ConsoleConnection;
  #opening?: Promise<ConsoleConnection>;
  /** Until when a launched game that has not been reached yet is waited for, at the least. */
  #dueAt?: number;
  #hasLoggedIn = false;
  #failedLogins = 0;
  #refusal?: { error: HostError; until: number };
  #isListening = false;
  #hasHungUp = false;

  /** `startsWithinMs` is set for a game that has just been launched. */
  constructor(place: ConsolePlace, game: ConsoleSurroundings, startsWithinMs?: number) {
    this.#place = place;
    this.#game = game;
    this.#dueAt = startsWithinMs === undefined ? undefined : performance.now() + startsWithinMs;
    this.#listen();
  }

  /** The console that hears the game's own output, which is a FIFO's. */
  get listener(): GameConsole | undefined {
    return this.#place.kind === "fifo" ? this.#connection?.console : undefined;
  }

  exchange(command: string, ending: ReplyEnding, capacity: number, call: Call): Promise<Captured> {
    // Each call has a socket of its own, where no datagram of another can arrive. So there is nothing to drain.
    const isUdp = this.#place.kind === "udp";
    const own = isUdp ? { ...ending, drain: 0 } : ending;
    return this.#queue.run(call, () => {
      if (isUdp && this.#opening === undefined) this.#connection?.close(new NotTyped("its socket has been replaced"));
      return this.#use(call, (connection) => connection.exchange(command, own, capacity, call));
    });
  }

  interject(line: string, gap: number): Promise<void> {
    const call = new Call();
    return this.#queue.run(call, () => this.#use(call, ({ console }) => console.interject(line, gap)));
  }

  /** Types a line outside any exchange. An empty one is a nudge, which only a pipe needs. */
  async type(line: string, gap: number): Promise<void> {
    if (line === "" && this.#place.kind !== "fifo") return;
    await this.#use(new Call(), ({ console }) => console.type(line, gap));
  }

  /** The side that closes first must wait before its port can be used again, so that is better not the game. */
  hangUp(): Promise<void> | undefined {
    this.#hasHungUp = true;
    return this.#connection?.hangUp();
  }

  close(reason: HostError): void {
    this.#life.cancel(reason);
    this.#connection?.close(reason);
  }

  /** Tries again only while it is certain that nothing has run. */
  async #use<T>(call: Call, work: (connection: ConsoleConnection) => Promise<T>): Promise<T> {
    const deadline = this.#dueAt === undefined ? 0 : Math.max(this.#dueAt, performance.now() + OPENING_MS);
    for (;;) {
      const isStarting = this.#dueAt !== undefined && performance.now() < deadline;
      let connection = this.#opening === undefined && this.#connection?.isOpen ? this.#connection : undefined;
      try {
        if (connection === undefined) {
          await call.hold(this.#place.name, call.race(this.#connect(isStarting)).then((it) => connection = it));
        }
        const result = await work(connection!);
        this.#dueAt = undefined;
        return result;
      } catch (error) {
        if (error instanceof NotTyped && connection !== undefined) continue;
        if (!(error instanceof Unreachable && isStarting)) throw error;
        await call.hold(`${this.#place.name} to open (${error.message})`, call.race(delay(FIRST_RETRY_MS)));
      }
    }
  }

  #connect(isStarting: boolean): Promise<ConsoleConnection> {
    return this.#opening ??= this.#open(isStarting).finally(() => this.#opening = undefined);
  }

  async #open(isStarting: boolean): Promise<ConsoleConnection> {
    this.#life.throwIfCancelled();
    if (this.#isRefused) throw this.#refusal!.error;
    const connection = this.#connection = new ConsoleConnection(this.#place, this.#game);
    let wasOpen = false;
    connection.ended.then((cause) => {
      if (cause instanceof Refused) this.#noteRefusal(cause);
      else if (wasOpen) this.#failedLogins = 0;
    });
    try {
      await connection.open(isStarting);
    } catch (error) {
      connection.close(error as HostError);
      throw error;
    }
    this.#hasLoggedIn = wasOpen = true;
    if (this.#place.kind === "tcp") this.#dueAt = undefined;
    this.#listen();
    return connection;
  }

  get #isRefused(): boolean {
    return this.#refusal !== undefined && performance.now() < this.#refusal.until;
  }

  /** Servers ban for wrong passwords. But silence may be a restart or a lost datagram, where the password has worked. */
  #noteRefusal({ message, isCertain, gameOutput }: Refused): void {
    const mayBeChance = !isCertain && (this.#hasLoggedIn || this.#place.kind === "udp");
    if (++this.#failedLogins === 1 && mayBeChance) return;
    const pause = `It is not tried again for ${duration(REFUSAL_MS)}, and then only for a call`;
    const error = new HostError("unavailable", `${message}. ${pause}`, gameOutput);
    this.#refusal = { error, until: performance.now() + REFUSAL_MS };
    this.#game.warn(`Cannot log in: ${error.message}`);
  }

  /** Keeps a connection open where the server says things unasked. */
  async #listen(): Promise<void> {
    const { kind, login } = this.#place;
    if (this.#isListening || kind === "fifo" || (kind === "udp" && login.length === 0)) return;
    this.#isListening = true;
    const waits = new Backoff(FIRST_RETRY_MS, LONGEST_RETRY_MS);
    let warned: string | undefined;
    while (this.#life.reason === undefined && !this.#hasHungUp && !this.#isRefused) {
      try {
        const connection = this.#connection?.isOpen && this.#opening === undefined
          ? this.#connection
          : await this.#connect(true);
        const openedAt = performance.now();
        warned = undefined;
        await connection.ended;
        if (performance.now() - openedAt > LONGEST_RETRY_MS) waits.reset();
      } catch (error) {
        const { message } = error as HostError;
        const isExpected = error instanceof Refused || (error instanceof Unreachable && this.#dueAt !== undefined);
        if (!isExpected && message !== warned && this.#life.reason === undefined) {
          this.#game.warn(`No console yet, and the host keeps trying: ${warned = message}`);
        }
      }
      await delay(waits.next());
    }
    this.#isListening = false;
  }
}
