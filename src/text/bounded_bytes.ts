import { Buffer } from "node:buffer";

/** Collects bytes up to a capacity, and notes whether more came. */
export class BoundedBytes {
  readonly #capacity: number;
  readonly #chunks: Uint8Array[] = [];
  #length = 0;
  /** Whether bytes were left out. */
  overflowed = false;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get length(): number {
    return this.#length;
  }

  /** Keeps a copy of as much of the chunk as fits. */
  add(chunk: Uint8Array): void {
    const room = this.#capacity - this.#length;
    if (chunk.length > room) this.overflowed = true;
    if (room === 0 || chunk.length === 0) return;
    const kept = new Uint8Array(chunk.subarray(0, room));
    this.#chunks.push(kept);
    this.#length += kept.length;
  }

  bytes(): Uint8Array {
    return this.#chunks.length === 1 ? this.#chunks[0] : Buffer.concat(this.#chunks, this.#length);
  }
}
