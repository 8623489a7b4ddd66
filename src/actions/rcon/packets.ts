import { BoundedBytes } from "../../text/bounded_bytes.ts";

/** The packet types of Source RCON. The server's answer to a login has the number of `command`. */
export const PacketType = { response: 0, command: 2, loginAnswer: 2, login: 3 } as const;

export interface Packet {
  id: number;
  type: number;
  body: Uint8Array;
  /** Whether the body was longer than the decoder keeps. */
  overflowed: boolean;
}

// Size, id and type, each 32 bits and little-endian. The size counts id, type, body and two closing NULs.
const HEAD = 12;
const SMALLEST_SIZE = 10;
const LARGEST_SIZE = 256 * 1024 * 1024;

export function encodePacket(id: number, type: number, text: string): Uint8Array {
  const body = new TextEncoder().encode(text);
  const packet = new Uint8Array(HEAD + body.length + 2);
  const view = new DataView(packet.buffer);
  [body.length + SMALLEST_SIZE, id, type].forEach((field, position) => view.setInt32(position * 4, field, true));
  packet.set(body, HEAD);
  return packet;
}

/** Bytes in, packets out, however the bytes are split. Factorio sends a reply of any size as one packet. */
export class PacketDecoder {
  readonly #largestBody: number;
  readonly #head = new Uint8Array(HEAD);
  readonly #fields = new DataView(this.#head.buffer);
  #received = 0;
  #body: BoundedBytes;

  constructor(largestBody: number) {
    this.#largestBody = largestBody;
    this.#body = new BoundedBytes(largestBody);
  }

  /** Whether a packet has begun and not ended. */
  get isInsidePacket(): boolean {
    return this.#received > 0;
  }

  /** Throws for a size that no packet has. */
  *push(chunk: Uint8Array): Generator<Packet> {
    for (let at = 0; at < chunk.length;) {
      if (this.#received < HEAD) {
        this.#head[this.#received++] = chunk[at++];
        continue;
      }
      const size = this.#fields.getInt32(0, true);
      if (size < SMALLEST_SIZE || size > LARGEST_SIZE) throw new Error(`it announced a packet of ${size} bytes`);
      const length = size + 4;
      const taken = Math.min(length - this.#received, chunk.length - at);
      const inBody = Math.max(0, Math.min(taken, length - 2 - this.#received));
      this.#body.add(chunk.subarray(at, at + inBody));
      this.#received += taken;
      at += taken;
      if (this.#received < length) return;
      const body = this.#body;
      this.#received = 0;
      this.#body = new BoundedBytes(this.#largestBody);
      const [id, type] = [this.#fields.getInt32(4, true), this.#fields.getInt32(8, true)];
      yield { id, type, body: body.bytes(), overflowed: body.overflowed };
    }
  }
}
