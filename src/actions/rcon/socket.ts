import type { Call } from "../../host/call.ts";
import { Waiters } from "../../host/waiters.ts";
import { type ByteStream, readToEnd } from "../../system/byte_stream.ts";
import { messageOf } from "../../text/wording.ts";
import { encodePacket, type Packet, PacketDecoder } from "./packets.ts";

/** One connection to an RCON server, as packets. It is read all the time, so a drop is known before the next command. */
export class RconSocket {
  readonly #stream: ByteStream;
  readonly #decoder: PacketDecoder;
  readonly #activity = new Waiters();
  #lastId = 0;
  /** Gets each packet. Those that come between commands are dropped. */
  onPacket?: (packet: Packet) => void;
  /** Why the connection has ended, once it has. */
  failure?: string;
  /** Whether it ended because the peer speaks another protocol. */
  isForeign = false;

  constructor(stream: ByteStream, largestBody: number) {
    this.#stream = stream;
    this.#decoder = new PacketDecoder(largestBody);
    this.#read();
  }

  /** Sends a packet, and returns its id. */
  send(type: number, text: string): number {
    const id = this.#lastId = this.#lastId % 0x7fffffff + 1;
    this.#stream.write(encodePacket(id, type, text)).catch(() => this.close());
    return id;
  }

  /** Waits until `isDone` holds, the connection ends, or nothing has come for `silenceMs`. */
  async until(isDone: () => boolean, call: Call, silenceMs?: number): Promise<void> {
    while (!isDone() && this.failure === undefined) {
      if (!await this.#activity.wait(call, silenceMs) && !this.#decoder.isInsidePacket) return;
    }
  }

  /** Whether the last packet was left unfinished. */
  get isInsidePacket(): boolean {
    return this.#decoder.isInsidePacket;
  }

  close(failure = "closed the connection"): void {
    this.failure ??= failure;
    this.#stream.close();
    this.#activity.wakeAll();
  }

  async #read(): Promise<void> {
    try {
      await readToEnd(this.#stream, (chunk) => {
        for (const packet of this.#decoder.push(chunk)) this.onPacket?.(packet);
        this.#activity.wakeAll();
      });
      this.close();
    } catch (error) {
      this.isForeign = true;
      this.close(`does not speak RCON (${messageOf(error)})`);
    }
  }
}
