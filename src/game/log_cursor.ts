import { Buffer } from "node:buffer";
import type { LogFile } from "../system/files/log_files.ts";
import { type Encoding, encodingsFor, hasAt, isUtf16 } from "../text/encoding.ts";
import type { OutputReader } from "../text/output/output_reader.ts";

const READ_SIZE = 256 * 1024;
const FINGERPRINT_SIZE = 256;
// A larger file is not written anew between two looks, except by a game that starts.
const QUICKLY_REWRITTEN = 4096;
const NOTHING = new Uint8Array();

/**
 * How far one log file has been read. The file is open only for the moment of a read, since on Windows a game that
 * opens its log without sharing fails while anybody else has it open.
 */
export class LogCursor {
  /** The file at the last look. */
  file: LogFile;
  /** Set when the game is launched, until the file changes. */
  expectsRewrite = false;
  readonly #newReader: () => OutputReader;
  #reader?: OutputReader;
  #position = 0;
  /** The first and the last bytes read. If they are no longer in their places, the file has been written anew. */
  #head: Uint8Array = NOTHING;
  #tail: Uint8Array = NOTHING;
  #seemsRewritten = false;

  constructor(file: LogFile, newReader: () => OutputReader) {
    this.file = file;
    this.#newReader = newReader;
  }

  /** Passes over what the file holds already. */
  skipToEnd(encoding: Encoding | undefined): void {
    this.#position = this.file.size;
    withFile(this.file.path, (read) => {
      this.#head = read(0, Math.min(this.#position, FINGERPRINT_SIZE));
      if (isUtf16(encodingsFor(this.#head, encoding)[0])) this.#position -= this.#position % 2;
      this.#tail = read(Math.max(0, this.#position - FINGERPRINT_SIZE), this.#position);
    });
  }

  /** Reads some of what is new, and says whether there is more. */
  advance(now: LogFile): boolean {
    const before = this.file;
    const isUnchanged = now.size === before.size && now.written === before.written;
    // A write sets the time before the size, so a new time with the old size counts only at the second look.
    if (now.size < this.#position || (isUnchanged && this.#seemsRewritten) || this.#isRecreated(now)) this.#startOver();
    this.#seemsRewritten = this.#position > 0 && this.#mayBeRewritten(now);
    this.expectsRewrite &&= now.size === before.size && !this.#seemsRewritten;
    if (isUnchanged) this.file = now;
    if (isUnchanged && this.#position === now.size) return false;

    const chunk = withFile(now.path, (read) => {
      const holds = (at: number, bytes: Uint8Array): boolean => hasAt(read(at, at + bytes.length), 0, bytes);
      const isSame = holds(0, this.#head) && holds(this.#position - this.#tail.length, this.#tail);
      const start = isSame ? this.#position : 0;
      return { start, bytes: read(start, Math.min(now.size, start + READ_SIZE)) };
    });
    if (chunk === undefined) return false;
    this.file = now;
    if (chunk.start < this.#position) this.#startOver();
    this.#take(chunk.bytes);
    return chunk.bytes.length > 0 && this.#position < now.size;
  }

  /** Delivers a last line that has no line break. */
  flush(): void {
    this.#reader?.end();
    this.#reader = undefined;
  }

  /** The same bytes, written again, change only the time. So does `touch`, but that sets the time of access too. */
  #mayBeRewritten(now: LogFile): boolean {
    const isTouched = now.accessed === now.written && now.created === this.file.created;
    return now.size === this.file.size && now.written > this.file.written && !isTouched &&
      (this.expectsRewrite || now.size <= QUICKLY_REWRITTEN);
  }

  /** A file that is removed and made again often gets its old number. */
  #isRecreated(now: LogFile): boolean {
    return this.expectsRewrite && now.created > this.file.created;
  }

  #startOver(): void {
    this.flush();
    [this.#position, this.#head, this.#tail] = [0, NOTHING, NOTHING];
    this.#seemsRewritten = this.expectsRewrite = false;
  }

  #take(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    if (this.#reader === undefined) {
      this.#reader = this.#newReader();
      if (this.#position > 0) this.#reader.resume(this.#head);
    }
    if (this.#head.length === this.#position) {
      this.#head = Buffer.concat([this.#head, bytes], Math.min(FINGERPRINT_SIZE, this.#position + bytes.length));
    }
    this.#tail = Buffer.concat([this.#tail, bytes.subarray(-FINGERPRINT_SIZE)]).subarray(-FINGERPRINT_SIZE);
    this.#position += bytes.length;
    this.#reader.push(bytes);
  }
}

/** Gives undefined where the file cannot be read just now. */
function withFile<T>(path: string, use: (read: (start: number, end: number) => Uint8Array) => T): T | undefined {
  let file: Deno.FsFile | undefined;
  try {
    file = Deno.openSync(path);
    return use((start, end) => {
      const bytes = new Uint8Array(end - start);
      file!.seekSync(start, Deno.SeekMode.Start);
      return bytes.subarray(0, file!.readSync(bytes) ?? 0);
    });
  } catch {
    return undefined;
  } finally {
    file?.close();
  }
}
