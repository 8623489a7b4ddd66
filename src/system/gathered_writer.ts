import type { ByteSink } from "./byte_stream.ts";

const BATCH_LENGTH = 64 * 1024;
// With this many pieces waiting we do not wait for the tick to end, so that the other side works while we do.
const EARLY_FLUSH = 32;
const NEXT_TICK = Promise.resolve();
const utf8 = new TextEncoder();

/** What leaves in one write. */
interface Batch {
  data: string[] | Uint8Array;
  length: number;
}

/**
 * Writes text without ever making the caller wait. What is written in one tick, or while a write is under way,
 * leaves together. The caller watches `backlog` and decides what is too much.
 */
export class GatheredWriter {
  readonly #sink: ByteSink;
  #batches: Batch[] = [];
  #backlog = 0;
  #isFlushing = false;
  #isOpen = true;
  #progress?: PromiseWithResolvers<void>;

  constructor(sink: ByteSink) {
    this.#sink = sink;
  }

  /** How much is waiting, in characters. */
  get backlog(): number {
    return this.#backlog;
  }

  /** False once the writer has been ended or a write has failed. Later text is dropped. */
  get isOpen(): boolean {
    return this.#isOpen;
  }

  /** Queues text as UTF-8, or bytes as they are. */
  write(data: string | Uint8Array): void {
    if (!this.#isOpen) return;
    this.#backlog += data.length;
    const last = this.#batches[this.#batches.length - 1];
    if (typeof data === "string" && Array.isArray(last?.data) && last.length < BATCH_LENGTH) {
      last.length += data.length;
      if (last.data.push(data) === EARLY_FLUSH) this.#flush();
    } else {
      // A piece may be a slice that keeps a far longer text alive, and a batch with another behind it may wait long.
      if (Array.isArray(last?.data)) last.data = encoded(last.data);
      this.#batches.push({ data: typeof data === "string" ? [data] : data, length: data.length });
      if (!this.#isFlushing) NEXT_TICK.then(() => this.#flush());
    }
  }

  /** Resolves when at most `backlog` is waiting, or the sink has failed. */
  async drainedTo(backlog: number): Promise<void> {
    while (this.#backlog > backlog) await (this.#progress ??= Promise.withResolvers()).promise;
  }

  /** Writes what is waiting, then ends the sink. */
  async end(): Promise<void> {
    this.#isOpen = false;
    await this.drainedTo(0);
    await this.#sink.end().catch(() => {});
  }

  async #flush(): Promise<void> {
    if (this.#isFlushing) return;
    this.#isFlushing = true;
    for (let batch = this.#batches.shift(); batch !== undefined; batch = this.#batches.shift()) {
      try {
        await this.#sink.write(Array.isArray(batch.data) ? encoded(batch.data) : batch.data);
        this.#backlog -= batch.length;
      } catch {
        [this.#isOpen, this.#batches, this.#backlog] = [false, [], 0];
      }
      this.#progress?.resolve();
      this.#progress = undefined;
    }
    this.#isFlushing = false;
  }
}

let latest: { pieces: string[]; bytes: Uint8Array } | undefined;

/** The subscribers of a channel flush the same pieces one after the other, so they can share the bytes. */
function encoded(pieces: string[]): Uint8Array {
  if (latest?.pieces.length === pieces.length && latest.pieces.every((piece, at) => piece === pieces[at])) {
    return latest.bytes;
  }
  const bytes = utf8.encode(pieces.join(""));
  latest = bytes.length < 4 * BATCH_LENGTH ? { pieces, bytes } : undefined;
  return bytes;
}
