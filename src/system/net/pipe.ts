import { resolve } from "node:path";
import { messageOf } from "../../text/wording.ts";
import type { ByteStream, Listener } from "../byte_stream.ts";
import { removeIfThere } from "../files/new_file.ts";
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
    if (os === "windows") return (await import("../windows/named_pipe.ts")).listenNamedPipe(address);
    requireShortPath(address, os);
    return await listenUnix(address);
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
      removeIfThere(path);
    },
  };
}

export async function connectPipe(address: string): Promise<ByteStream> {
  if (Deno.build.os === "windows") return await (await import("../windows/named_pipe.ts")).connectNamedPipe(address);
  requireShortPath(address, Deno.build.os);
  return socketStream(await Deno.connect({ transport: "unix", path: address }));
}

/** The system's own error for this is "invalid argument". */
function requireShortPath(path: string, os: typeof Deno.build.os): void {
  // The size of sun_path, which holds a closing NUL too.
  const [size, length] = [os === "darwin" ? 104 : 108, new TextEncoder().encode(path).length];
  if (length >= size) throw new Error(`the path has ${length} bytes, and a socket's must have fewer than ${size}`);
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
