import type { Socket } from "node:net";
import { resolve } from "node:path";
import { messageOf } from "../text/wording.ts";
import type { ByteStream, Listener } from "./byte_stream.ts";
import { socketListener, socketStream } from "./tcp.ts";

const WINDOWS_PIPES = "\\\\.\\pipe\\";

/** The full address for `--pipe`: an absolute path, or on Windows a name under `\\.\pipe\`. */
export function pipeAddress(name: string, os: typeof Deno.build.os = Deno.build.os): string {
  if (os !== "windows") return resolve(name);
  return /^[\\/]{2}[.?][\\/]pipe[\\/]/i.test(name) ? name : WINDOWS_PIPES + name.replace(/[\\/:]/g, "-");
}

/** Listens on a Unix socket that only this user can open, or on a Windows named pipe. */
export async function listenPipe(address: string, os: typeof Deno.build.os = Deno.build.os): Promise<Listener> {
  try {
    return await (os === "windows" ? listenNamedPipe(address) : listenUnix(address));
  } catch (error) {
    throw new Error(`Cannot listen on ${address}: ${messageOf(error)}. Choose another path with --pipe.`);
  }
}

// Not through node:net, whose listening socket every child would inherit, and hold after the host's death.
async function listenUnix(path: string): Promise<Listener> {
  await removeStaleSocket(path);
  const { accept, close } = socketListener(Deno.listen({ transport: "unix", path }));
  Deno.chmodSync(path, 0o600);
  let isClosed = false;
  return {
    accept,
    close(): void {
      if (isClosed) return;
      isClosed = true;
      close();
      try {
        Deno.removeSync(path);
      } catch {
        // Closing the socket has removed it.
      }
    },
  };
}

async function listenNamedPipe(address: string): Promise<Listener> {
  const { createServer } = await import("node:net");
  const waiting: ByteStream[] = [];
  let wake: (() => void) | undefined;
  let isClosed = false;
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    waiting.push(pipeStream(socket));
    wake?.();
  });
  await new Promise<void>((resolve, reject) => server.on("error", reject).listen(address, resolve));
  return {
    async accept(): Promise<ByteStream | null> {
      while (waiting.length === 0 && !isClosed) await new Promise<void>((resolve) => wake = resolve);
      return waiting.shift() ?? null;
    },
    close(): void {
      if (isClosed) return;
      isClosed = true;
      server.close();
      wake?.();
    },
  };
}

export async function connectPipe(address: string, os: typeof Deno.build.os = Deno.build.os): Promise<ByteStream> {
  if (os !== "windows") return socketStream(await Deno.connect({ transport: "unix", path: address }));
  const { connect } = await import("node:net");
  return await new Promise((resolve, reject) => {
    const socket: Socket = connect({ path: address }, () => resolve(pipeStream(socket))).on("error", reject);
  });
}

async function removeStaleSocket(path: string): Promise<void> {
  const file = await Deno.lstat(path).catch(() => undefined);
  if (file === undefined) return;
  if (!file.isSocket) throw new Error("a file that is not a socket is in the way");
  const stream = await connectPipe(path).catch(() => undefined);
  if (stream === undefined) return await Deno.remove(path);
  stream.close();
  throw new Error("another program is listening there");
}

function pipeStream(socket: Socket): ByteStream {
  const chunks: Uint8Array[] = [];
  let wake: (() => void) | undefined;
  let hasEnded = false;
  const onEnd = (): void => {
    hasEnded = true;
    wake?.();
  };
  socket.on("end", onEnd).on("close", onEnd).on("error", onEnd).on("data", (chunk: Uint8Array) => {
    if (chunks.push(chunk) > 1) socket.pause();
    wake?.();
  });
  return {
    peer: "pipe",
    async read(): Promise<Uint8Array | null> {
      while (chunks.length === 0 && !hasEnded) {
        await new Promise<void>((resolve) => {
          wake = resolve;
          socket.resume();
        });
      }
      return chunks.shift() ?? null;
    },
    write: (bytes) =>
      new Promise((resolve, reject) => socket.write(bytes, (error) => error ? reject(error) : resolve())),
    end: () => Promise.resolve(void socket.end()),
    close: () => void socket.destroy(),
  };
}
