import { Buffer } from "node:buffer";
import { hasAt } from "../text/encoding.ts";
import { quote } from "../text/wording.ts";

const LINE_FEED = 10;
const ZERO = 48;
const OPENING_BRACE = 123;
const NOTHING: Uint8Array = new Uint8Array();
const text = new TextDecoder();
const [LENGTH_HEADER, TYPE_AND_END, END] = [
  "Content-Length: ",
  "\r\nContent-Type: application/json\r\n\r\n",
  "\r\n\r\n",
]
  .map((piece) => new TextEncoder().encode(piece));

/** The bytes are not frames, or a frame is past a limit. Nothing after it can be trusted. */
export class FrameError extends Error {}

/** The sizes that a decoder accepts. They are read anew for each frame. */
export interface FrameLimits {
  header: number;
  body: number;
  /** Where the limit on the body is set, for the message. */
  bodyLimitName: string;
}

/** Headers and body as one piece of text. `length` is the body's size in bytes, for a caller that has it already. */
export function encodeFrame(json: string, length: number = Buffer.byteLength(json)): string {
  return `Content-Length: ${length}\r\nContent-Type: application/json\r\n\r\n${json}`;
}

/** Bytes in, bodies out, however the bytes are split. Each byte of a body is copied at most once. */
export class FrameDecoder {
  readonly #limits: () => FrameLimits;
  #chunk = NOTHING;
  #at = 0;
  /** The header line that has begun and not ended. */
  #line = "";
  #headerSize = 0;
  #hasHeaders = false;
  #length?: number;
  #isInBody = false;
  #body?: Uint8Array;
  #filled = 0;

  constructor(limits: () => FrameLimits) {
    this.#limits = limits;
  }

  /** Takes the next bytes, once `next` has used up the last. They must stay as they are until then. */
  push(chunk: Uint8Array): void {
    this.#chunk = chunk;
    this.#at = 0;
  }

  /** The next whole body, valid until the next `push`, or nothing when more bytes are needed. Throws a `FrameError`. */
  next(): Uint8Array | undefined {
    while (!this.#isInBody) {
      if (this.#at === this.#chunk.length) return undefined;
      if (this.#headerSize > 0 || !this.#readUsualHeaders()) this.#readHeaderLine();
    }
    const length = this.#length!;
    const piece = this.#chunk.subarray(this.#at, this.#at + length - this.#filled);
    this.#at += piece.length;
    if (piece.length < length) {
      (this.#body ??= new Uint8Array(length)).set(piece, this.#filled);
      this.#filled += piece.length;
      if (this.#filled < length) return undefined;
    }
    const body = piece.length < length ? this.#body : piece;
    this.#body = this.#length = undefined;
    this.#isInBody = this.#hasHeaders = false;
    this.#filled = this.#headerSize = 0;
    return body;
  }

  /** Takes the headers in one step if they are whole and as nearly every peer writes them, which needs no decoding. */
  #readUsualHeaders(): boolean {
    const chunk = this.#chunk;
    if (!hasAt(chunk, this.#at, LENGTH_HEADER)) return false;
    const digits = this.#at + LENGTH_HEADER.length;
    let at = digits;
    let length = 0;
    for (; at < digits + 9 && chunk[at] >= ZERO && chunk[at] <= ZERO + 9; at++) length = length * 10 + chunk[at] - ZERO;
    const ending = hasAt(chunk, at, TYPE_AND_END) ? TYPE_AND_END : END;
    if (at === digits || (ending === END && !hasAt(chunk, at, END))) return false;
    if (at + ending.length - this.#at > this.#limits().header) return false;
    this.#at = at + ending.length;
    this.#length = length;
    this.#endHeaders();
    return true;
  }

  #readHeaderLine(): void {
    const chunk = this.#chunk;
    const start = this.#at;
    if (chunk[start] === OPENING_BRACE && this.#line === "" && !this.#hasHeaders) {
      throw new FrameError(
        `a message must be preceded by "Content-Length: N" and an empty line, with N counting bytes`,
      );
    }
    const lineEnd = chunk.indexOf(LINE_FEED, start);
    this.#at = lineEnd === -1 ? chunk.length : lineEnd + 1;
    this.#headerSize += this.#at - start;
    const { header } = this.#limits();
    if (this.#headerSize > header) {
      throw new FrameError(`the headers are longer than ${header} bytes (limits.header_size)`);
    }
    this.#line += ascii(chunk.subarray(start, this.#at));
    if (lineEnd === -1) return;
    const line = this.#line.trim();
    this.#line = "";
    if (line !== "") this.#readHeader(line);
    // Some clients end a body with a line break that they do not count.
    else if (this.#hasHeaders) this.#endHeaders();
  }

  #readHeader(line: string): void {
    this.#hasHeaders = true;
    const [, name, value] = /^([\w-]+)\s*:\s*(.*)$/s.exec(line) ?? [];
    if (name === undefined) {
      throw new FrameError(
        `${quote(line, 60)} is not a header: was the last Content-Length too small? It counts bytes`,
      );
    }
    if (name.toLowerCase() !== "content-length") return;
    if (!/^\d+$/.test(value)) throw new FrameError(`Content-Length must be a number of bytes, got ${quote(value, 60)}`);
    if (this.#length !== undefined && this.#length !== Number(value)) {
      throw new FrameError("there are two Content-Lengths");
    }
    this.#length = Number(value);
  }

  #endHeaders(): void {
    if (this.#length === undefined) throw new FrameError("the headers have no Content-Length");
    const { body, bodyLimitName } = this.#limits();
    if (this.#length > body) {
      throw new FrameError(`the message has ${this.#length} bytes, and the limit is ${body} (${bodyLimitName})`);
    }
    this.#isInBody = true;
  }
}

// Headers are ASCII. Any other byte becomes one "?", whichever read it came in.
function ascii(bytes: Uint8Array): string {
  return text.decode(bytes.map((byte) => byte < 128 ? byte : 63));
}
