import { connect, type Socket } from "node:net";
import { checked, type Handle, kernel32, wide } from "./kernel32.ts";

const PIPE_ACCESS_DUPLEX = 3;
const FILE_FLAG_FIRST_PIPE_INSTANCE = 0x80000;
const PIPE_REJECT_REMOTE_CLIENTS = 8;
const GENERIC_READ = 0x80000000;
const FILE_SHARE_READ_WRITE = 3;
const OPEN_EXISTING = 3;
const BUFFER_SIZE = 64 * 1024;

/**
 * A pipe to a child. It has a name, because only then can our end join the event loop: waiting on an anonymous pipe
 * would take a thread each, of which the runtime has few.
 */
export class ChildPipe {
  /** The child's end. Close it once the child has its copy. */
  readonly handle: Handle;
  readonly #socket: Socket;

  constructor() {
    const name = `\\\\.\\pipe\\gabp-host-${crypto.randomUUID()}`;
    const access = PIPE_ACCESS_DUPLEX | FILE_FLAG_FIRST_PIPE_INSTANCE;
    this.handle = checked(
      kernel32.CreateNamedPipeW(wide(name), access, PIPE_REJECT_REMOTE_CLIENTS, 1, BUFFER_SIZE, BUFFER_SIZE, 0, null),
    );
    this.#socket = connect(name).on("error", () => {});
    const client = new Uint32Array(1);
    kernel32.GetNamedPipeClientProcessId(this.handle, client);
    if (client[0] === Deno.pid) return;
    kernel32.CloseHandle(this.handle);
    this.close();
    throw new Error("its pipe could not be connected");
  }

  /** What the child writes. */
  readable(): ReadableStream<Uint8Array<ArrayBuffer>> {
    const socket = this.#socket;
    return new ReadableStream({
      start(controller): void {
        socket.on("close", () => controller.close()).on("data", (chunk: Uint8Array<ArrayBuffer>) => {
          controller.enqueue(chunk);
          if (controller.desiredSize! <= 0) socket.pause();
        });
      },
      pull: () => void socket.resume(),
      cancel: () => void socket.removeAllListeners("close").removeAllListeners("data").destroy(),
    });
  }

  /** What the child reads. A pipe cannot be closed by half, so the end of this stream closes it. */
  writable(): WritableStream<Uint8Array> {
    return new WritableStream({
      write: (bytes) =>
        new Promise((resolve, reject) => this.#socket.write(bytes, (error) => error ? reject(error) : resolve())),
      close: () => this.close(),
      abort: () => this.close(),
    });
  }

  close(): void {
    this.#socket.destroy();
  }
}

/** An input that is at its end. */
export function emptyInput(): Handle {
  return checked(kernel32.CreateFileW(wide("NUL"), GENERIC_READ, FILE_SHARE_READ_WRITE, null, OPEN_EXISTING, 0, null));
}
