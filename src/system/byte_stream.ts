import { setImmediate } from "node:timers";
import { delay } from "./delay.ts";

/** Where bytes go. */
export interface ByteSink {
  /** Resolves when all the bytes are handed over. */
  write(bytes: Uint8Array): Promise<void>;
  /** Tells the other side that no more will come. */
  end(): Promise<void>;
}

/** A two-way connection, whatever carries it. */
export interface ByteStream extends ByteSink {
  /** The other side, for logs: `127.0.0.1:50123`, `pipe`, `stdio`. */
  readonly peer: string;
  /** The next bytes, which are valid until the next read, or null once the stream has ended or failed. */
  read(): Promise<Uint8Array | null>;
  close(): void;
}

/** A source of connections. */
export interface Listener {
  /** The next connection, or null once the listener is closed. */
  accept(): Promise<ByteStream | null>;
  close(): void;
}

const READ_SIZE = 64 * 1024;
const BACKED_UP_SIZE = READ_SIZE / 2;
const LONGEST_BUSY_MS = 25;

/**
 * Hands each chunk of a stream to `onChunk`, and waits for it, until the stream ends. While a pipe or socket always has
 * data, its reads resolve without the event loop ever turning, so we step aside now and then for clients and timers.
 */
export async function readToEnd(
  stream: Pick<ByteStream, "read">,
  onChunk: (chunk: Uint8Array) => unknown,
): Promise<void> {
  let sinceLastTurn = 0;
  let busySince: number | undefined;
  for (let chunk = await stream.read(); chunk !== null; chunk = await stream.read()) {
    sinceLastTurn += chunk.length;
    if (chunk.length < BACKED_UP_SIZE) busySince = undefined;
    else busySince ??= performance.now();
    await onChunk(chunk);
    if (sinceLastTurn < READ_SIZE) continue;
    sinceLastTurn = 0;
    // An immediate costs nothing, but the runtime looks at its sockets only after some sixty of them, or when it sleeps.
    const mustSleep = busySince !== undefined && performance.now() - busySince > LONGEST_BUSY_MS;
    if (mustSleep) busySince = undefined;
    await (mustSleep ? delay(0) : new Promise((resolve) => setImmediate(resolve)));
  }
}

/** The reading and writing halves of a `ByteStream` over Deno's sockets and standard streams. */
export function readerAndWriter(
  source: { read(buffer: Uint8Array): Promise<number | null> },
  sink: { write(bytes: Uint8Array): Promise<number> },
): Pick<ByteStream, "read" | "write"> {
  const buffer = new Uint8Array(READ_SIZE);
  return {
    read: () => source.read(buffer).then((length) => length === null ? null : buffer.subarray(0, length), () => null),
    async write(bytes: Uint8Array): Promise<void> {
      let written = await sink.write(bytes);
      while (written < bytes.length) written += await sink.write(bytes.subarray(written));
    },
  };
}

/** This process's own stdin and stdout. */
export function stdioStream(): ByteStream {
  const { read, write } = readerAndWriter(Deno.stdin, Deno.stdout);
  let abandonRead: ((end: null) => void) | undefined;
  let isClosed = false;
  return {
    peer: "stdio",
    // A read of stdin cannot be interrupted, so closing abandons it.
    read: () =>
      new Promise((resolve) => {
        abandonRead = resolve;
        if (isClosed) resolve(null);
        else read().then(resolve);
      }),
    write,
    end: () => Promise.resolve(),
    close(): void {
      isClosed = true;
      abandonRead?.(null);
    },
  };
}

/** A sink over a web stream, such as a child's stdin. */
export function writableSink(stream: WritableStream<Uint8Array>): ByteSink {
  const writer = stream.getWriter();
  return { write: (bytes) => writer.write(bytes), end: () => writer.close() };
}
