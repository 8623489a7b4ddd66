import type { Socket } from "node:net";
import { type ByteStream, stdioStream } from "./byte_stream.ts";
import { IS_OLD_RUNTIME } from "./runtime.ts";

/**
 * Our stdin and stdout, for a client that waits for each answer. Deno hands each read and write of them to another
 * thread, which takes a quarter of a small call, so pipes are polled instead where that is known to work.
 */
export async function polledStdio(): Promise<ByteStream> {
  if (Deno.build.os !== "linux" || IS_OLD_RUNTIME) return stdioStream();
  const [stdin, stdout, stderr] = await Promise.all([0, 1, 2].map((fd) => Deno.stat(`/dev/fd/${fd}`).catch(() => {})));
  // A polled pipe no longer blocks, which the writers of stderr rely on.
  const arePipes = [stdin, stdout].every((it) => it && (it.isFifo || it.isSocket) && it.ino !== stderr?.ino);
  if (!arePipes) return stdioStream();
  const { Socket } = await import("node:net");
  const input = new Socket({ fd: 0, readable: true, writable: false });
  const output = new Socket({ fd: 1, readable: false, writable: true }).on("error", () => {});
  return {
    peer: "stdio",
    read: reader(input),
    write: (bytes) =>
      new Promise((resolve, reject) => output.write(bytes, (error) => error ? reject(error) : resolve())),
    end: () => Promise.resolve(),
    close: () => void input.destroy(),
  };
}

function reader(socket: Socket): ByteStream["read"] {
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
  return async () => {
    while (chunks.length === 0 && !hasEnded) {
      await new Promise<void>((resolve) => {
        wake = resolve;
        socket.resume();
      });
    }
    return chunks.shift() ?? null;
  };
}
