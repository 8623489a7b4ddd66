// The calls of Windows that programs and pipes take. All structures in this folder have their 64-bit layout.
import { Buffer } from "node:buffer";

export type Handle = Deno.PointerValue;

export const kernel32 = Deno.dlopen("kernel32.dll", {
  AssignProcessToJobObject: { parameters: ["pointer", "pointer"], result: "i32" },
  AttachConsole: { parameters: ["u32"], result: "i32" },
  CancelIoEx: { parameters: ["pointer", "pointer"], result: "i32" },
  CloseHandle: { parameters: ["pointer"], result: "i32" },
  // It waits until the console's last output has been read, which takes this thread.
  ClosePseudoConsole: { parameters: ["pointer"], result: "void", nonblocking: true, optional: true },
  CreateEventW: { parameters: ["pointer", "i32", "i32", "pointer"], result: "pointer" },
  CreateFileW: { parameters: ["buffer", "u32", "u32", "pointer", "u32", "u32", "pointer"], result: "pointer" },
  CreateJobObjectW: { parameters: ["pointer", "pointer"], result: "pointer" },
  CreateNamedPipeW: { parameters: ["buffer", "u32", "u32", "u32", "u32", "u32", "u32", "pointer"], result: "pointer" },
  CreateProcessW: {
    parameters: ["buffer", "buffer", "pointer", "pointer", "i32", "u32", "buffer", "buffer", "buffer", "buffer"],
    result: "i32",
  },
  CreatePseudoConsole: { parameters: ["u32", "pointer", "pointer", "u32", "buffer"], result: "i32", optional: true },
  DeleteProcThreadAttributeList: { parameters: ["buffer"], result: "void" },
  FormatMessageW: { parameters: ["u32", "pointer", "u32", "u32", "buffer", "u32", "pointer"], result: "u32" },
  FreeConsole: { parameters: [], result: "i32" },
  GenerateConsoleCtrlEvent: { parameters: ["u32", "u32"], result: "i32" },
  GetConsoleProcessList: { parameters: ["buffer", "u32"], result: "u32" },
  GetExitCodeProcess: { parameters: ["pointer", "buffer"], result: "i32" },
  GetLastError: { parameters: [], result: "u32" },
  InitializeProcThreadAttributeList: { parameters: ["buffer", "u32", "u32", "buffer"], result: "i32" },
  OpenProcess: { parameters: ["u32", "i32", "u32"], result: "pointer" },
  QueryInformationJobObject: { parameters: ["pointer", "u32", "buffer", "u32", "pointer"], result: "i32" },
  RegisterWaitForSingleObject: { parameters: ["buffer", "pointer", "function", "usize", "u32", "u32"], result: "i32" },
  ResumeThread: { parameters: ["pointer"], result: "i32" },
  SetConsoleCtrlHandler: { parameters: ["pointer", "i32"], result: "i32" },
  SetHandleInformation: { parameters: ["pointer", "u32", "u32"], result: "i32" },
  SetInformationJobObject: { parameters: ["pointer", "u32", "buffer", "u32"], result: "i32" },
  TerminateJobObject: { parameters: ["pointer", "u32"], result: "i32" },
  TerminateProcess: { parameters: ["pointer", "u32"], result: "i32" },
  UnregisterWait: { parameters: ["pointer"], result: "i32" },
  UpdateProcThreadAttribute: {
    parameters: ["buffer", "u32", "usize", "pointer", "usize", "pointer", "pointer"],
    result: "i32",
  },
  WaitForSingleObject: { parameters: ["pointer", "u32"], result: "u32" },
}).symbols;

const TRANSFER = {
  parameters: ["pointer", "pointer", "pointer", "pointer", "buffer", "buffer", "u32", "pointer", "pointer"],
  result: "i32",
} as const;

// Unlike ReadFile and its like, these return their status, which nothing can overwrite before we have asked for it.
export const ntdll = Deno.dlopen("ntdll.dll", {
  NtFsControlFile: {
    parameters: ["pointer", "pointer", "pointer", "pointer", "buffer", "u32", "pointer", "u32", "pointer", "u32"],
    result: "i32",
  },
  NtReadFile: TRANSFER,
  NtWriteFile: TRANSFER,
  NtResumeProcess: { parameters: ["pointer"], result: "i32" },
  NtSuspendProcess: { parameters: ["pointer"], result: "i32" },
}).symbols;

const FORMAT_MESSAGE_FROM_SYSTEM = 0x1000;
const FORMAT_MESSAGE_IGNORE_INSERTS = 0x200;
const INVALID_HANDLE_VALUE = 2n ** 64n - 1n;

/** A call failed. The message is the system's own. */
export class WindowsError extends Error {
  readonly code: number;

  constructor(code: number = kernel32.GetLastError()) {
    const text = Buffer.alloc(2048);
    const flags = FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS;
    const length = kernel32.FormatMessageW(flags, null, code, 0, text, text.length / 2, null);
    super(`${text.toString("utf16le", 0, length * 2).replaceAll("%1", "It").trim()} Windows error ${code}`.trim());
    this.code = code;
  }
}

/** A call's result, unless it stands for a failure: then the cause is thrown. */
export function checked<T extends number | Handle>(result: T): T {
  if (!result) throw new WindowsError();
  if (typeof result === "object" && addressOf(result) === INVALID_HANDLE_VALUE) throw new WindowsError();
  return result;
}

/** Text as the calls that end in W take it. */
export function wide(text: string): Uint8Array<ArrayBuffer> {
  return new Uint8Array(Buffer.from(`${text}\0`, "utf16le"));
}

export function addressOf(handle: Handle): bigint {
  return BigInt.asUintN(64, BigInt(Deno.UnsafePointer.value(handle)));
}
