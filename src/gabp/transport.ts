import { type ByteStream, type Listener, stdioStream } from "../system/byte_stream.ts";
import { connectPipe, listenPipe } from "../system/net/pipe.ts";
import { connectTcp, listenTcp, LOOPBACK } from "../system/net/tcp.ts";

/** Where a GABP server is, as the bridge file says it. For TCP, the address is the port. */
export type Transport = { type: "tcp" | "pipe"; address: string } | { type: "stdio" };

/** Listens, and says where: TCP port 0 becomes the free port that was found. */
export async function listen(transport: Transport): Promise<{ listener: Listener; transport: Transport }> {
  if (transport.type === "stdio") return { listener: onlyConnection(stdioStream()), transport };
  if (transport.type === "pipe") return { listener: await listenPipe(transport.address), transport };
  const listener = listenTcp(Number(transport.address), "--port");
  return { listener, transport: { type: "tcp", address: String(listener.port) } };
}

export function connect(transport: Transport): Promise<ByteStream> {
  if (transport.type === "stdio") {
    return Promise.reject(new Error("a server on stdio can be reached only by the program that launched it"));
  }
  return transport.type === "pipe" ? connectPipe(transport.address) : connectTcp(Number(transport.address));
}

/** `127.0.0.1:4000`, a path, or `stdio`. */
export function describeTransport(transport: Transport): string {
  if (transport.type === "stdio") return "stdio";
  return transport.type === "pipe" ? transport.address : `${LOOPBACK}:${transport.address}`;
}

function onlyConnection(stream: ByteStream): Listener {
  const waiting = [stream];
  return { accept: () => Promise.resolve(waiting.pop() ?? null), close: () => {} };
}
