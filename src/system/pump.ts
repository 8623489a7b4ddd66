import { readToEnd } from "./byte_stream.ts";
import { settlesWithin } from "./delay.ts";

// A grandchild may hold a pipe open for ever, so after the exit we read only what the pipe still holds.
const SETTLE_MS = 50;
const MOST_ROUNDS = 20;
const READ_SIZE = 64 * 1024;

/** Feeds a child's output to a function as it comes. If that gives a promise, the next chunk waits for it. */
export class Pump {
  readonly #done: Promise<void>;
  #onChunk?: (chunk: Uint8Array) => unknown;
  #delivery: unknown;
  #chunks = 0;

  constructor(stream: ReadableStream<Uint8Array>, onChunk: (chunk: Uint8Array) => unknown) {
    this.#onChunk = onChunk;
    this.#done = readToEnd({ read: chunksOf(stream) }, (chunk) => {
      this.#chunks++;
      return this.#delivery = this.#onChunk?.(chunk);
    });
  }

  /** After the child's exit: delivers the last of its output. What others write later is read and dropped. */
  async finish(): Promise<void> {
    // Two idle rounds, because after a stall the first timer can fire before a read that was long due.
    for (let round = 0, idle = 0; round < MOST_ROUNDS && idle < 2; round++) {
      await this.#delivery;
      const before = this.#chunks;
      if (await settlesWithin(this.#done, SETTLE_MS)) break;
      idle = this.#chunks === before ? idle + 1 : 0;
    }
    this.#onChunk = undefined;
  }
}

/** Left to itself, a pipe's stream makes a new buffer of 64 KB for each read, however little comes. */
function chunksOf(stream: ReadableStream<Uint8Array>): () => Promise<Uint8Array | null> {
  let reader: ReadableStreamBYOBReader;
  try {
    reader = stream.getReader({ mode: "byob" });
  } catch {
    // It is no byte stream, and brings its own chunks.
    const plain = stream.getReader();
    return () => plain.read().then(({ value }) => value ?? null, () => null);
  }
  let buffer = new ArrayBuffer(READ_SIZE);
  return () =>
    reader.read(new Uint8Array(buffer)).then(({ done, value }) => {
      if (done) return null;
      // A chunk may be kept, so a small one is copied, and a large one takes the buffer along.
      const isSmall = value.length < READ_SIZE / 4;
      buffer = isSmall ? value.buffer : new ArrayBuffer(READ_SIZE);
      return isSmall ? value.slice() : value;
    }, () => null);
}
