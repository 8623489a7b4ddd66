const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const USUAL_SIZE = 4096;

/**
 * Bytes in, lines out, however the bytes are split. A line past its limit is delivered cut, as soon as that is known,
 * and the rest of it is dropped. A run of NULs in front of a line counts as one: a log that was emptied under its
 * writer has as many as it had bytes. The bytes of a line are valid only during the callback.
 */
export class LineSplitter {
  readonly #limitOf: (start: Uint8Array) => number;
  readonly #onLine: (line: Uint8Array, wasCut: boolean) => void;
  #buffer = new Uint8Array(USUAL_SIZE);
  #length = 0;
  #isSkipping = false;

  constructor(limitOf: (start: Uint8Array) => number, onLine: (line: Uint8Array, wasCut: boolean) => void) {
    this.#limitOf = limitOf;
    this.#onLine = onLine;
  }

  /** The line that has begun and not ended. */
  get unfinished(): Uint8Array {
    return this.#buffer.subarray(0, this.#length);
  }

  push(chunk: Uint8Array): void {
    for (let at = 0; at < chunk.length;) {
      if (chunk[at] === 0 && !this.#isSkipping && (this.#length === 0 || (this.#length === 1 && !this.#buffer[0]))) {
        [this.#buffer[0], this.#length] = [0, 1];
        while (chunk[at] === 0) at++;
      }
      const lineEnd = chunk.indexOf(LINE_FEED, at);
      const isWhole = lineEnd !== -1;
      const piece = chunk.subarray(at, isWhole ? lineEnd : chunk.length);
      at += piece.length + 1;
      if (this.#isSkipping) {
        this.#isSkipping = !isWhole;
      } else if (isWhole && this.#length === 0) {
        this.#deliver(piece);
      } else {
        this.#append(piece);
        if (!isWhole && this.#length <= this.#limitOf(this.unfinished)) return;
        this.end();
        this.#isSkipping = !isWhole;
      }
    }
  }

  /** Delivers the unfinished line, if there is one. */
  end(): void {
    const line = this.unfinished;
    this.#length = 0;
    this.#isSkipping = false;
    if (this.#buffer.length > 64 * USUAL_SIZE) this.#buffer = new Uint8Array(USUAL_SIZE);
    if (line.length > 0) this.#deliver(line);
  }

  #deliver(line: Uint8Array): void {
    const limit = this.#limitOf(line);
    if (line.length > limit) return this.#onLine(line.subarray(0, limit), true);
    let end = line.length;
    while (line[end - 1] === CARRIAGE_RETURN) end--;
    this.#onLine(end === line.length ? line : line.subarray(0, end), false);
  }

  #append(piece: Uint8Array): void {
    const needed = this.#length + piece.length;
    if (needed > this.#buffer.length) {
      const larger = new Uint8Array(Math.max(needed, this.#buffer.length * 2));
      larger.set(this.unfinished);
      this.#buffer = larger;
    }
    this.#buffer.set(piece, this.#length);
    this.#length = needed;
  }
}
