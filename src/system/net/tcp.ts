import { type ByteStream, type Listener, readerAndWriter } from "../byte_stream.ts";
import { delay } from "../delay.ts";

/** The only address that we listen on. */
export const LOOPBACK = "127.0.0.1";

/** Listens on a loopback port, or with 0 on a free one. `flag` is how the user would choose another. */
export function listenTcp(port: number, flag: string): Listener & { port: number } {
  let listener: Deno.TcpListener;
  try {
    listener = Deno.listen({ hostname: LOOPBACK, port });
  } catch (error) {
    throw portError(error, port, flag);
  }
  return { port: listener.addr.port, ...socketListener(listener) };
}

/** A `Listener` over one of Deno's. */
export function socketListener(listener: Deno.Listener): Listener {
  let isClosed = false;
  return {
    async accept(): Promise<ByteStream | null> {
      while (!isClosed) {
        try {
          return socketStream(await listener.accept());
        } catch {
          // Running out of descriptors passes, and so does a client that left before we took it.
          if (!isClosed) await delay(20);
        }
      }
      return null;
    },
    close(): void {
      if (!isClosed) listener.close();
      isClosed = true;
    },
  };
}

/** Explains a failure to listen, naming the port and the flag that changes it. */
export function portError(error: unknown, port: number, flag: string): Error {
  const cause = error instanceof Deno.errors.AddrInUse ? "another program is using it" : (error as Error).message;
  return new Error(`Cannot listen on port ${port}: ${cause}. Choose another with ${flag}.`, { cause: error });
}

export async function connectTcp(port: number, hostname: string = LOOPBACK): Promise<ByteStream> {
  return socketStream(await Deno.connect({ hostname, port }));
}

/** A `ByteStream` over a TCP or Unix socket. */
export function socketStream(socket: Deno.Conn): ByteStream {
  const close = (): void => {
    try {
      socket.close();
    } catch {
      // Closed already.
    }
  };
  const address = socket.remoteAddr;
  const isTcp = address.transport === "tcp";
  try {
    if (isTcp) (socket as Deno.TcpConn).setNoDelay(true);
  } catch {
    // The peer has gone, which the first read reports.
  }
  return {
    peer: isTcp ? `${address.hostname}:${address.port}` : "pipe",
    ...readerAndWriter(socket, socket),
    end: () => socket.closeWrite(),
    close,
  };
}
