import assert from "node:assert/strict";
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

/** A command line that runs another on a console of its own, where Ctrl-C does not reach the test, and prints its id. */
export function onNewConsole(argv: string[]) {
  const script = `import subprocess, sys
child = subprocess.Popen(sys.argv[1:], stderr=sys.stderr, creationflags=subprocess.CREATE_NO_WINDOW)
print("pid", child.pid, file=sys.stderr, flush=True)
sys.exit(child.wait())`;
  return ["python", "-c", script, ...argv];
}

/** Presses Ctrl-C on the console of a process. */
export async function pressCtrlC(pid: number) {
  const script = `import ctypes
kernel32 = ctypes.windll.kernel32
kernel32.FreeConsole()
assert kernel32.AttachConsole(${pid})
kernel32.SetConsoleCtrlHandler(None, True)
assert kernel32.GenerateConsoleCtrlEvent(0, 0)`;
  const { success, stderr } = await new Deno.Command("python", { args: ["-c", script] }).output();
  assert.ok(success, new TextDecoder().decode(stderr));
}
