import { hasAt, textDecoder } from "./encoding.ts";
import { LineSplitter } from "./line_splitter.ts";
import { plainText } from "./plain_text.ts";

/** What starts a line of an adapter, among the lines of its game. */
export const ADAPTER_PREFIX = "@gabp ";

const PREFIX = new TextEncoder().encode(ADAPTER_PREFIX);
const BYTE_ORDER_MARK = Uint8Array.of(0xef, 0xbb, 0xbf);
const SHORTEST_LIMIT = BYTE_ORDER_MARK.length + PREFIX.length;
// A remembered event keeps the text of its whole piece alive.
const PIECE_SIZE = 8192;
const LINE_FEED = 10;
const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

export interface OutputOptions {
  /** Read anew for each line. */
  limits: { line_length: number; message_size: number };
  /** Tried in turn on each ordinary line. Adapter lines are JSON, and so always UTF-8. */
  encodings?: string[];
  /** Gets each ordinary line as plain text. */
  onLine(text: string): void;
  /** Without it, or while `isOn` says no, a line with the prefix is an ordinary line. */
  adapter?: { isOn(): boolean; receive(json: string, wasCut: boolean): void };
}

/** Reads one stream of game output: splits it into lines, picks out the adapter's, and decodes the others. */
export class OutputReader {
  readonly #options: OutputOptions;
  readonly #decode: (bytes: Uint8Array) => string;
  readonly #splitter: LineSplitter;
  #isFirstLine = true;

  constructor(options: OutputOptions) {
    const { limits } = options;
    this.#options = options;
    this.#decode = textDecoder(options.encodings ?? ["utf-8"]);
    this.#splitter = new LineSplitter(
      (start) =>
        this.#isAdapterLine(this.#withoutMark(start))
          ? limits.message_size
          : Math.max(limits.line_length, SHORTEST_LIMIT),
      (line, wasCut) => this.#deliver(line, wasCut),
    );
  }

  /** The ordinary line that has begun and not ended, such as a prompt. */
  get unfinished(): string {
    const start = this.#withoutMark(this.#splitter.unfinished);
    return this.#isAdapterLine(start) ? "" : this.#plain(start);
  }

  push(chunk: Uint8Array): void {
    for (let at = 0; at < chunk.length; at += PIECE_SIZE) {
      const piece = chunk.subarray(at, at + PIECE_SIZE);
      const start = piece.indexOf(LINE_FEED) + 1;
      const end = start === 0 ? 0 : piece.lastIndexOf(LINE_FEED) + 1;
      this.#splitter.push(piece.subarray(0, start));
      const isTaken = start < end && this.#takeAdapterLines(piece.subarray(start, end - 1));
      this.#splitter.push(piece.subarray(isTaken ? end : start));
    }
  }

  /** Delivers the last line of a stream that ended without a line break. */
  end(): void {
    this.#splitter.end();
    this.#isFirstLine = true;
  }

  /** Delivers whole lines if all are the adapter's. Decoding them together saves a fifth of the cost of an event. */
  #takeAdapterLines(bytes: Uint8Array): boolean {
    if (!this.#isAdapterLine(bytes) || bytes.length > this.#options.limits.message_size) return false;
    const lines = utf8.decode(bytes).split("\n");
    if (!lines.every((line) => line.startsWith(ADAPTER_PREFIX) && !line.endsWith("\r"))) return false;
    for (const line of lines) this.#options.adapter!.receive(line.slice(ADAPTER_PREFIX.length), false);
    return true;
  }

  #deliver(bytes: Uint8Array, wasCut: boolean): void {
    const line = this.#withoutMark(bytes);
    this.#isFirstLine = false;
    if (this.#isAdapterLine(line)) this.#options.adapter!.receive(utf8.decode(line.subarray(PREFIX.length)), wasCut);
    else this.#options.onLine(wasCut ? `${this.#plain(line).replace(/\ufffd$/, "")}…` : this.#plain(line));
  }

  #plain(bytes: Uint8Array): string {
    const text = plainText(this.#decode(bytes));
    // Line editors return to the margin before they draw.
    return text.startsWith("\r") ? text.replace(/^\r+/, "") : text;
  }

  #isAdapterLine(line: Uint8Array): boolean {
    return hasAt(line, 0, PREFIX) && this.#options.adapter?.isOn() === true;
  }

  // .NET begins a UTF-8 stream with a byte-order mark.
  #withoutMark(line: Uint8Array): Uint8Array {
    return this.#isFirstLine && hasAt(line, 0, BYTE_ORDER_MARK) ? line.subarray(BYTE_ORDER_MARK.length) : line;
  }
}
