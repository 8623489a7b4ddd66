import { BoundedBytes } from "../../../text/bounded_bytes.ts";
import { type Effect, fail, send, type Session, wait } from "../protocol.ts";
import { decodePacket, encodePacket, type Packet, PacketType } from "./packets.ts";

type State =
  | "login"
  | "idle"
  /** A keep-alive is out. A command waits behind one, since a server that has restarted would ignore it. */
  | "checking"
  | "sent";

const NUMBERS = 256;
const LOGIN = { tries: 2, everyMs: 2000 };
const CHECK = { tries: 3, everyMs: 600 };
// The server forgets a client after 45 seconds. We ask sooner, to learn of a restart.
const KEEP_ALIVE_MS = 5000;
const REPLY_MS = 5000;
// No datagram lives for two minutes.
const RESTS_BEFORE_REUSE = 120_000 / KEEP_ALIVE_MS;

/** BattlEye's RCon: it logs in, keeps the login alive, and acknowledges what the server says. */
export class BattlEyeSession implements Session {
  readonly #password: string;
  #state: State = "login";
  #tries = 0;
  /** The number of the latest keep-alive or command. */
  #sequence = -1;
  /** How often the session has been idle for `KEEP_ALIVE_MS`, now and when each number was last used. */
  #rests = 0;
  readonly #usedAt: number[] = [];
  #exchange?: { command: string; capacity: number; parts: Map<number, Uint8Array>; count?: number };
  /** The numbers of the latest messages. The server repeats one whose acknowledgement it did not get. */
  readonly #told = new Set<number>();

  constructor(password: string) {
    this.#password = password;
  }

  opened(): Effect[] {
    this.#tries++;
    return [send(encodePacket(PacketType.login, undefined, this.#password)), wait(LOGIN.everyMs)];
  }

  command(command: string, capacity: number): Effect[] {
    this.#exchange = { command, capacity, parts: new Map() };
    return this.#state === "idle" ? this.#beginCheck() : [];
  }

  received(bytes: Uint8Array): Effect[] {
    const packet = decodePacket(bytes);
    switch (packet.kind) {
      case "login":
        if (this.#state !== "login") return [];
        return packet.isAccepted ? [...this.#rest(), { do: "ready" }] : [fail("refused", "refused the login")];
      case "message":
        return [send(encodePacket(PacketType.message, packet.sequence)), ...this.#tell(packet.sequence, packet.text)];
      case "reply":
        if (packet.sequence !== this.#sequence || this.#state === "idle") return [];
        return this.#state === "sent" ? this.#takePart(packet) : this.#sendCommand();
      case "foreign":
        return this.#state === "login" ? [fail("foreign", "does not speak RCON as BattlEye does")] : [];
      case "damaged":
        return [];
    }
  }

  timedOut(): Effect[] {
    switch (this.#state) {
      case "login":
        return this.#tries < LOGIN.tries ? this.opened() : [fail("silent", "did not answer the login")];
      case "idle":
        this.#rests++;
        return this.#beginCheck();
      case "checking":
        return this.#tries < CHECK.tries ? this.#check() : [fail("stale", "has stopped answering")];
      case "sent": {
        const { parts, count } = this.#exchange!;
        return [
          fail(
            "lost",
            count === undefined ? "did not answer" : `sent only ${parts.size} of ${count} parts of its reply`,
          ),
        ];
      }
    }
  }

  #rest(): Effect[] {
    this.#state = "idle";
    return [wait(KEEP_ALIVE_MS)];
  }

  /** Moves on to the next number, unless a late answer may still come for it. Only a new socket is safe then. */
  #advance(): boolean {
    this.#sequence = (this.#sequence + 1) % NUMBERS;
    const isFree = this.#rests - (this.#usedAt[this.#sequence] ?? -Infinity) >= RESTS_BEFORE_REUSE;
    this.#usedAt[this.#sequence] = this.#rests;
    return isFree;
  }

  #beginCheck(): Effect[] {
    [this.#state, this.#tries] = ["checking", 0];
    return this.#advance() ? this.#check() : [fail("stale", "needs a new login")];
  }

  #check(): Effect[] {
    this.#tries++;
    return [send(encodePacket(PacketType.command, this.#sequence)), wait(CHECK.everyMs)];
  }

  #sendCommand(): Effect[] {
    if (this.#exchange === undefined) return this.#rest();
    if (!this.#advance()) return [fail("stale", "needs a new login")];
    this.#state = "sent";
    return [send(encodePacket(PacketType.command, this.#sequence, this.#exchange.command)), wait(REPLY_MS)];
  }

  #takePart({ count, index, text }: Packet & { kind: "reply" }): Effect[] {
    const exchange = this.#exchange!;
    if ((exchange.count ??= count) !== count || exchange.parts.has(index)) return [];
    if (exchange.parts.set(index, text).size < count) return [wait(REPLY_MS)];
    const reply = new BoundedBytes(exchange.capacity);
    for (let at = 0; at < count; at++) reply.add(exchange.parts.get(at)!);
    this.#exchange = undefined;
    return [...this.#rest(), { do: "reply", output: { bytes: reply.bytes(), overflowed: reply.overflowed } }];
  }

  #tell(sequence: number, bytes: Uint8Array): Effect[] {
    if (this.#told.has(sequence)) return [];
    this.#told.add(sequence);
    if (this.#told.size > NUMBERS / 2) this.#told.delete(this.#told.values().next().value!);
    return [{ do: "tell", bytes }];
  }
}
