// Waiting for Windows' objects without a thread each, of which the runtime has few.
import { checked, type Handle, kernel32 } from "./kernel32.ts";

const WT_EXECUTEONLYONCE = 8;
const INFINITE = 0xffffffff;
const WAIT_OBJECT_0 = 0;

const waiting = new Map<number, { handle: Handle; resolve(): void }>();
let lastKey = 0;
// One for all and never closed, since a thread of Windows may still be returning from it.
const onSignal = new Deno.UnsafeCallback(
  { parameters: ["usize", "u8"], result: "void" },
  (key) => waiting.get(Number(key))?.resolve(),
);

/** Resolves when a process has ended, or an event is set. The handle must stay open until then. */
export async function signalled(handle: Handle): Promise<void> {
  const [key, wait] = [++lastKey, new BigUint64Array(1)];
  checked(
    kernel32.RegisterWaitForSingleObject(wait, handle, onSignal.pointer, BigInt(key), INFINITE, WT_EXECUTEONLYONCE),
  );
  onSignal.ref();
  await new Promise<void>((resolve) => waiting.set(key, { handle, resolve }));
  kernel32.UnregisterWait(Deno.UnsafePointer.create(wait[0]));
  waiting.delete(key);
  onSignal.unref();
}

/** Ends the waits that are over, without waiting to be told: Windows tells of them in any order. */
export function catchUp(): void {
  for (const { handle, resolve } of waiting.values()) {
    if (kernel32.WaitForSingleObject(handle, 0) === WAIT_OBJECT_0) resolve();
  }
}
