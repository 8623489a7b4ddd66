import { delay } from "../system/delay.ts";
import type { OutputReader } from "../text/output_reader.ts";

const POLL_MS = 100;
const READ_SIZE = 64 * 1024;
const FINGERPRINT_SIZE = 64;

/**
 * Follows a log file from its present end, through rotation, truncation and late creation. It polls, because change
 * notifications do not come from network drives and container mounts, where servers often keep their logs.
 */
export class LogFollower {
  readonly #path: string;
  readonly #reader: OutputReader;
  readonly #buffer = new Uint8Array(READ_SIZE);
  #file?: Deno.FsFile;
  #position = 0;
  /** The last bytes read. If they are no longer in their place, the file was emptied and has grown again. */
  #fingerprint: Uint8Array = new Uint8Array();
  #isClosed = false;

  constructor(path: string, reader: OutputReader) {
    this.#path = path;
    this.#reader = reader;
    try {
      // At once, so that nothing is missed of a game that is launched next.
      this.#open(Deno.statSync(path));
      this.#position = this.#file?.statSync().size ?? 0;
      this.#fingerprint = this.#bytesBeforePosition(Math.min(this.#position, FINGERPRINT_SIZE));
    } catch {
      // It is read from its start when it appears.
    }
    this.#follow();
  }

  close(): void {
    this.#isClosed = true;
  }

  async #follow(): Promise<void> {
    while (!this.#isClosed) {
      await this.#poll().catch(() => {});
      await delay(POLL_MS);
    }
    this.#file?.close();
  }

  async #poll(): Promise<void> {
    const named = await Deno.stat(this.#path).catch(() => undefined);
    if (this.#file !== undefined) {
      const before = this.#bytesBeforePosition(this.#fingerprint.length);
      if (before.join() !== this.#fingerprint.join()) this.#startOver();
      await this.#readToEnd(this.#file);
      if (named === undefined || isSameFile(named, await this.#file.stat())) return;
      this.#file.close();
      this.#file = undefined;
      this.#startOver();
    }
    if (named !== undefined) this.#open(named);
    if (this.#file !== undefined) await this.#readToEnd(this.#file);
  }

  #open({ isFile }: Deno.FileInfo): void {
    if (isFile) this.#file = Deno.openSync(this.#path);
  }

  #startOver(): void {
    this.#reader.end();
    this.#position = 0;
    this.#fingerprint = new Uint8Array();
  }

  #bytesBeforePosition(length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    this.#file!.seekSync(this.#position - length, Deno.SeekMode.Start);
    return bytes.subarray(0, this.#file!.readSync(bytes) ?? 0);
  }

  async #readToEnd(file: Deno.FsFile): Promise<void> {
    await file.seek(this.#position, Deno.SeekMode.Start);
    for (
      let length = await file.read(this.#buffer);
      length && !this.#isClosed;
      length = await file.read(this.#buffer)
    ) {
      const chunk = this.#buffer.subarray(0, length);
      this.#position += length;
      this.#fingerprint = Uint8Array.of(...this.#fingerprint, ...chunk.subarray(-FINGERPRINT_SIZE)).slice(
        -FINGERPRINT_SIZE,
      );
      this.#reader.push(chunk);
    }
  }
}

function isSameFile(a: Deno.FileInfo, b: Deno.FileInfo): boolean {
  return a.ino ? a.ino === b.ino && a.dev === b.dev : a.birthtime?.getTime() === b.birthtime?.getTime();
}
