// Named pipes, through Windows' own calls. Those of node:net abort the whole process if the other end closes just as a
// read begins (tokio-rs/mio#1819), which is what a program does that prints a line and exits.
import type { ByteStream, Listener } from "../byte_stream.ts";
import { delay } from "../delay.ts";
import { checked, type Handle, kernel32, ntdll, wide, WindowsError } from "./kernel32.ts";
import { signalled } from "./signalled.ts";

const PIPE_ACCESS_DUPLEX = 3;
const FILE_FLAG_FIRST_PIPE_INSTANCE = 0x80000;
const FILE_FLAG_OVERLAPPED = 0x40000000;
const PIPE_REJECT_REMOTE_CLIENTS = 8;
const PIPE_UNLIMITED_INSTANCES = 255;
const GENERIC_READ_WRITE = 0xc0000000;
const OPEN_EXISTING = 3;
/** The server may learn who we are, but not act as us. */
const SECURITY_IDENTIFICATION = 0x110000;
const FSCTL_PIPE_LISTEN = 0x110008;
const STATUS_PENDING = 0x103;
const STATUS_PIPE_CONNECTED = 0xc00000b2 | 0;
const STATUS_CANCELLED = 0xc0000120 | 0;
const ERROR_FILE_NOT_FOUND = 2;
const ERROR_ACCESS_DENIED = 5;
const ERROR_PIPE_BUSY = 231;

const BUFFER_SIZE = 64 * 1024;
const RETRY_MS = 20;
const LONGEST_BUSY_MS = 10_000;

/** The memory of the calls that are under way. Windows writes to it, so it must not be collected. */
const inUse = new Set<object>();

/** Our end of a pipe. */
export class PipeEnd implements ByteStream {
  readonly peer = "pipe";
  #handle: Handle;
  #buffer?: Uint8Array<ArrayBuffer>;

  constructor(handle: Handle) {
    this.#handle = handle;
  }

  async read(): Promise<Uint8Array<ArrayBuffer> | null> {
    const buffer = this.#buffer ??= new Uint8Array(BUFFER_SIZE);
    for (;;) {
      const { status, length } = await this.#transfer(ntdll.NtReadFile, buffer);
      if (status < 0) return null;
      if (length > 0) return buffer.subarray(0, length);
    }
  }

  async write(bytes: Uint8Array): Promise<void> {
    const copy = new Uint8Array(new ArrayBuffer(bytes.length));
    copy.set(bytes);
    const { status } = await this.#transfer(ntdll.NtWriteFile, copy);
    if (status < 0) throw new Deno.errors.BrokenPipe("the pipe is closed");
  }

  /** A pipe cannot be closed by half. The other end can still read all that was written. */
  end(): Promise<void> {
    return Promise.resolve(this.close());
  }

  close(): void {
    if (this.#handle === null) return;
    kernel32.CancelIoEx(this.#handle, null);
    kernel32.CloseHandle(this.#handle);
    this.#handle = null;
  }

  /** On a server's end: waits for a client, and says whether it is still there. */
  async connected(): Promise<boolean> {
    const { status } = await this.#perform((event, outcome) =>
      ntdll.NtFsControlFile(this.#handle, event, null, null, outcome, FSCTL_PIPE_LISTEN, null, 0, null, 0)
    );
    return status >= 0 || status === STATUS_PIPE_CONNECTED;
  }

  #transfer(call: typeof ntdll.NtReadFile, bytes: Uint8Array<ArrayBuffer>): Promise<Outcome> {
    return this.#perform(
      (event, outcome) => call(this.#handle, event, null, null, outcome, bytes, bytes.length, null, null),
      bytes,
    );
  }

  async #perform(start: (event: Handle, outcome: Int32Array<ArrayBuffer>) => number, bytes?: object): Promise<Outcome> {
    if (this.#handle === null) return { status: STATUS_CANCELLED, length: 0 };
    // An IO_STATUS_BLOCK. An array that is made without an ArrayBuffer may be moved.
    const outcome = new Int32Array(new ArrayBuffer(16));
    const memory = [outcome, bytes];
    const event = checked(kernel32.CreateEventW(null, 1, 0, null));
    let status = start(event, outcome);
    if (status === STATUS_PENDING) {
      inUse.add(memory);
      await signalled(event);
      inUse.delete(memory);
      status = outcome[0];
    }
    kernel32.CloseHandle(event);
    return { status, length: outcome[2] };
  }
}

interface Outcome {
  /** Negative for a failure. */
  status: number;
  length: number;
}

/** A pipe to a child. Close the child's end once the child has its copy. */
export function pipeToChild(): { ours: PipeEnd; theirs: Handle } {
  const address = `\\\\.\\pipe\\gabp-host-${crypto.randomUUID()}`;
  const ours = serverEnd(address, FILE_FLAG_FIRST_PIPE_INSTANCE, 1);
  try {
    return { ours, theirs: clientEnd(address, 0) };
  } catch (error) {
    ours.close();
    throw error;
  }
}

export function listenNamedPipe(address: string): Listener {
  let next: PipeEnd;
  let isClosed = false;
  try {
    next = serverEnd(address, FILE_FLAG_FIRST_PIPE_INSTANCE);
  } catch (error) {
    throw hasCode(error, ERROR_ACCESS_DENIED) ? new Error("another program is listening there") : error;
  }
  return {
    async accept(): Promise<ByteStream | null> {
      while (!isClosed) {
        const taken = next;
        const isThere = await taken.connected();
        if (isClosed) break;
        try {
          // Before the last one can close, or the name would be free for a moment.
          next = serverEnd(address, 0);
        } catch {
          // Running out of handles passes.
          await delay(RETRY_MS);
          continue;
        }
        if (isThere) return taken;
        taken.close();
      }
      return null;
    },
    close(): void {
      isClosed = true;
      next.close();
    },
  };
}

export async function connectNamedPipe(address: string): Promise<ByteStream> {
  for (const deadline = performance.now() + LONGEST_BUSY_MS;; await delay(RETRY_MS)) {
    try {
      return new PipeEnd(clientEnd(address, FILE_FLAG_OVERLAPPED));
    } catch (error) {
      if (hasCode(error, ERROR_FILE_NOT_FOUND)) throw new Deno.errors.ConnectionRefused("there is no such pipe");
      // A server takes one client at a time.
      if (!hasCode(error, ERROR_PIPE_BUSY) || performance.now() > deadline) throw error;
    }
  }
}

function serverEnd(address: string, flags: number, most = PIPE_UNLIMITED_INSTANCES): PipeEnd {
  const [access, mode] = [PIPE_ACCESS_DUPLEX | FILE_FLAG_OVERLAPPED | flags, PIPE_REJECT_REMOTE_CLIENTS];
  return new PipeEnd(
    checked(kernel32.CreateNamedPipeW(wide(address), access, mode, most, BUFFER_SIZE, BUFFER_SIZE, 0, null)),
  );
}

function clientEnd(address: string, flags: number): Handle {
  const attributes = SECURITY_IDENTIFICATION | flags;
  return checked(kernel32.CreateFileW(wide(address), GENERIC_READ_WRITE, 0, null, OPEN_EXISTING, attributes, null));
}

function hasCode(error: unknown, code: number): boolean {
  return error instanceof WindowsError && error.code === code;
}
