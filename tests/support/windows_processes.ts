import { waitFor } from "./wait.ts";

const SYNCHRONIZE = 0x100000;
const WAIT_TIMEOUT = 0x102;

/** Whether a process lives, on Windows. */
export function runsOnWindows(pid: number) {
  const kernel32 = Deno.dlopen("kernel32.dll", {
    OpenProcess: { parameters: ["u32", "i32", "u32"], result: "pointer" },
    WaitForSingleObject: { parameters: ["pointer", "u32"], result: "u32" },
    CloseHandle: { parameters: ["pointer"], result: "i32" },
  });
  const process = kernel32.symbols.OpenProcess(SYNCHRONIZE, 0, pid);
  const runs = process !== null && kernel32.symbols.WaitForSingleObject(process, 0) === WAIT_TIMEOUT;
  if (process !== null) kernel32.symbols.CloseHandle(process);
  kernel32.close();
  return runs;
}

export function endOnWindows(pid: number) {
  return waitFor(`the end of ${pid}`, () => !runsOnWindows(pid));
}
