import type { ByteSink } from "./byte_stream.ts";

const BATCH_LENGTH = 64 * 1024;
const utf8 = new TextEncoder();

/**
 * Writes text without ever making the caller wait. All that is written in one tick, or while a write is under way,
 * leaves together. The caller watches `backlog` and decides what is too much.
 */
export class GatheredWriter {
  readonly #sink: ByteSink;
  #batches: (string | Uint8Array)[] = [];
  #gathering = "";
  #backlog = 0;
  #flushing?: Promise<void>;
  #progress?: PromiseWithResolvers<void>;
  #isOpen = true;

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
    if (typeof data === "string") {
      this.#gathering += data;
      if (this.#gathering.length >= BATCH_LENGTH) this.#batches.push(this.#takeGathered());
    } else {
      if (this.#gathering !== "") this.#batches.push(this.#takeGathered());
      this.#batches.push(data);
    }
    this.#flushing ??= this.#flush();
  }

  /** Resolves when at most `backlog` is waiting, or the sink has failed. */
  async drainedTo(backlog: number): Promise<void> {
    while (this.#backlog > backlog) await (this.#progress ??= Promise.withResolvers()).promise;
  }

  /** Writes what is waiting, then ends the sink. */
  async end(): Promise<void> {
    this.#isOpen = false;
    await this.#flushing;
    await this.#sink.end().catch(() => {});
  }

  #takeGathered(): string {
    const text = this.#gathering;
    this.#gathering = "";
    return text;
  }

  async #flush(): Promise<void> {
    await undefined;
    try {
      while (this.#backlog > 0) {
        const batch = this.#batches.shift() ?? this.#takeGathered();
        await this.#sink.write(typeof batch === "string" ? utf8.encode(batch) : batch);
        this.#backlog -= batch.length;
        this.#reportProgress();
      }
    } catch {
      this.#isOpen = false;
      this.#batches = [];
      this.#gathering = "";
      this.#backlog = 0;
      this.#reportProgress();
    }
    this.#flushing = undefined;
  }

  #reportProgress(): void {
    this.#progress?.resolve();
    this.#progress = undefined;
  }
}
