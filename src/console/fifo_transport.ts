import { Buffer } from "node:buffer";
import { HostError } from "../service/host_error.ts";
import { delay } from "../system/delay.ts";
import { messageOf, withoutErrorNumber } from "../text/wording.ts";
import { type Transport, type TransportOptions, Unreachable } from "./transport.ts";

// Some readers act only at the end of their input, as `echo` gives it. Lines that follow closely share one opening.
const LINGER_MS = 100;
// Such a reader is away for a moment, until it has opened the FIFO again.
const REOPEN_WAITS_MS = [10, 40, 150, 300];

/** A console that reads a FIFO, and answers in the game's output. */
export function open({ target, name }: TransportOptions): Promise<Transport> {
  let file: Deno.FsFile | undefined;
  let linger: ReturnType<typeof setTimeout> | undefined;
  let last: Promise<unknown> = Promise.resolve();

  function close(): void {
    clearTimeout(linger);
    file?.close();
    file = undefined;
  }

  async function write(bytes: Uint8Array): Promise<void> {
    clearTimeout(linger);
    for (let written = 0, attempt = 0; written < bytes.length;) {
      try {
        written += await (file ??= openForWriting(target, name)).write(bytes.subarray(written));
      } catch (error) {
        close();
        if (error instanceof HostError) throw error;
        if (written > 0) {
          throw new HostError("unavailable", `the reader of ${name} left midway: the command may have run`);
        }
        if (attempt === REOPEN_WAITS_MS.length) throw new Unreachable(`nothing reads ${name}: start the server`);
        await delay(REOPEN_WAITS_MS[attempt++]);
      }
    }
    linger = setTimeout(close, LINGER_MS);
  }

  return Promise.resolve({
    send(lines): Promise<void> {
      const writing = last.then(() => write(Buffer.concat(lines)));
      last = writing.catch(() => {});
      return writing;
    },
    close: () => void last.then(close),
  });
}

/** Opening a FIFO to write waits for a reader, so for that moment we are one. With no other, the first write fails. */
function openForWriting(path: string, name: string): Deno.FsFile {
  if (Deno.build.os === "windows") throw new HostError("unavailable", "Windows has no FIFOs: use game.console.tcp");
  let reader: Deno.FsFile | undefined;
  try {
    if (!Deno.statSync(path).isFifo) {
      throw new Error("it is not a FIFO; remove it, and let the server or mkfifo make one");
    }
    reader = Deno.openSync(path, { read: true, write: true });
    return Deno.openSync(path, { write: true });
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) {
      throw new Unreachable(`${name} does not exist: start the server, or check game.console.fifo`);
    }
    throw new HostError("unavailable", `cannot open ${name}: ${withoutErrorNumber(messageOf(error))}`);
  } finally {
    reader?.close();
  }
}
