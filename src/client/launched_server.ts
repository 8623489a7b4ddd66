import { type ByteStream, writableSink } from "../system/byte_stream.ts";
import { settlesWithin } from "../system/delay.ts";
import { messageOf } from "../text/wording.ts";
import { ConnectionError } from "./link.ts";

const GRACE_MS = { SIGTERM: 5000, SIGKILL: 30_000 } as const;

/** Launches a server, and returns its stdin and stdout. Once closed, the stream ends when the process has. */
export function launchServer([program, ...args]: string[], token: string): ByteStream {
  let child: Deno.ChildProcess;
  try {
    child = new Deno.Command(program, { args, env: { GABP_TOKEN: token }, stdin: "piped", stdout: "piped" }).spawn();
  } catch (error) {
    const cause = error instanceof Deno.errors.NotFound ? "there is no such program" : messageOf(error);
    throw new ConnectionError(`Cannot launch ${program}: ${cause}`);
  }
  const sink = writableSink(child.stdin);
  const reader = child.stdout.getReader();
  let stopping: Promise<void> | undefined;

  // The end of its input is what ends a server on stdio. Signals are for one that does not heed it.
  const stop = async (): Promise<void> => {
    sink.end().catch(() => {});
    for (const [signal, grace] of Object.entries(GRACE_MS)) {
      if (!await settlesWithin(child.status, grace)) child.kill(signal as Deno.Signal);
    }
    await child.status;
    await reader.cancel();
  };
  const close = (): Promise<void> => stopping ??= stop().catch(() => {});
  return {
    ...sink,
    peer: "stdio",
    async read(): Promise<Uint8Array | null> {
      const { value } = await reader.read().catch(() => ({ value: undefined }));
      if (value === undefined) await close();
      return value ?? null;
    },
    close,
  };
}
