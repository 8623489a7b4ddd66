import type { CommandLine } from "./command_line.ts";
import type { Job } from "./job.ts";
import { addressOf, checked, type Handle, kernel32, wide } from "./kernel32.ts";
import { catchUp, signalled } from "./signalled.ts";

/** All that a new process starts with. */
export interface ProcessPlan extends Pick<CommandLine, "application" | "line"> {
  cwd: string;
  env: Record<string, string>;
  job: Job;
  /** Its stdin, stdout and stderr. Null stands for the pseudo-console. */
  handles: Handle[];
  pseudoConsole?: Handle;
}

const CREATE_SUSPENDED = 0x4;
const CREATE_NEW_PROCESS_GROUP = 0x200;
const CREATE_UNICODE_ENVIRONMENT = 0x400;
const EXTENDED_STARTUPINFO_PRESENT = 0x80000;
const CREATE_NO_WINDOW = 0x8000000;
const STARTF_USESTDHANDLES = 0x100;
const HANDLE_FLAG_INHERIT = 1;
const ATTRIBUTE_HANDLE_LIST = 0x20002n;
const ATTRIBUTE_PSEUDOCONSOLE = 0x20016n;
const SUBSYSTEM_WINDOWS_GUI = 2;

/**
 * Starts a process inside a job and on a console of its own, which Ctrl-C on the host's does not reach. `Deno.Command`
 * can do neither: it shares the host's console or gives none, and the child runs before it could be put in a job.
 */
export function createProcess(plan: ProcessPlan): { pid: number; exitCode: Promise<number> } {
  const inherited = plan.handles.filter((handle) => handle !== null);
  for (const handle of inherited) kernel32.SetHandleInformation(handle, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
  // Windows keeps pointers into these, so they are one buffer, which lives as long as `startup` is in use.
  const memory = new ArrayBuffer(1024);
  const startup = new BigUint64Array(memory, 0, 14);
  const handleList = new BigUint64Array(memory, 128, inherited.length);
  const attributes = new Uint8Array(memory, 256);
  handleList.set(inherited.map(addressOf));
  checked(kernel32.InitializeProcThreadAttributeList(attributes, 2, 0, BigUint64Array.of(BigInt(attributes.length))));
  const setAttribute = (name: bigint, value: Handle, size: number): number =>
    checked(kernel32.UpdateProcThreadAttribute(attributes, 0, name, value, BigInt(size), null, null));
  // Without the list, a child would also hold the host's own sockets and pipes open.
  if (inherited.length > 0) {
    setAttribute(ATTRIBUTE_HANDLE_LIST, Deno.UnsafePointer.of(handleList), inherited.length * 8);
  }
  if (plan.pseudoConsole) setAttribute(ATTRIBUTE_PSEUDOCONSOLE, plan.pseudoConsole, 8);

  // STARTUPINFOEXW: its size, its flags, the three handles and the attributes.
  startup[0] = BigInt(startup.byteLength);
  startup[7] = BigInt(STARTF_USESTDHANDLES) << 32n;
  startup.set([...plan.handles, Deno.UnsafePointer.of(attributes)].map(addressOf), 10);
  const flags = CREATE_SUSPENDED | CREATE_UNICODE_ENVIRONMENT | EXTENDED_STARTUPINFO_PRESENT |
    (plan.pseudoConsole ? 0 : CREATE_NO_WINDOW) |
    // Such a program gets no console, and may join the host's, as Godot does. In a new group it ignores Ctrl-C.
    (isWindowed(plan.application) ? CREATE_NEW_PROCESS_GROUP : 0);
  const [application, line, env, cwd] = [plan.application, plan.line, environmentBlock(plan.env), plan.cwd].map(wide);
  const created = new BigUint64Array(3);
  const inherits = Number(inherited.length > 0);
  // A child would inherit "ignore Ctrl-C" from a host that was started in a process group of its own.
  kernel32.SetConsoleCtrlHandler(null, 0);
  try {
    checked(kernel32.CreateProcessW(application, line, null, null, inherits, flags, env, cwd, startup, created));
  } finally {
    kernel32.DeleteProcThreadAttributeList(attributes);
  }

  const [process, thread] = [created[0], created[1]].map(Deno.UnsafePointer.create);
  try {
    plan.job.add(process);
    kernel32.ResumeThread(thread);
    return { pid: Number(BigInt.asUintN(32, created[2])), exitCode: exitCodeOf(process) };
  } catch (error) {
    kernel32.TerminateProcess(process, 1);
    kernel32.CloseHandle(process);
    throw error;
  } finally {
    kernel32.CloseHandle(thread);
  }
}

/** Windows wants the names in order, whatever their case. */
function environmentBlock(env: Record<string, string>): string {
  const names = Object.keys(env).sort((one, other) => one.toUpperCase() < other.toUpperCase() ? -1 : 1);
  if (names.some((name) => `${name}${env[name]}`.includes("\0"))) throw new Error("a variable holds a NUL character");
  return names.map((name) => `${name}=${env[name]}\0`).join("");
}

function isWindowed(application: string): boolean {
  try {
    const start = new DataView(new ArrayBuffer(4096));
    const file = Deno.openSync(application);
    try {
      file.readSync(new Uint8Array(start.buffer));
    } finally {
      file.close();
    }
    return start.getUint16(start.getUint32(0x3c, true) + 92, true) === SUBSYSTEM_WINDOWS_GUI;
  } catch {
    // An alias of the Microsoft Store cannot be read.
    return false;
  }
}

async function exitCodeOf(process: Handle): Promise<number> {
  await signalled(process);
  // Its last output must not come long after the news of its exit.
  catchUp();
  const code = new Int32Array(1);
  kernel32.GetExitCodeProcess(process, code);
  kernel32.CloseHandle(process);
  return code[0];
}
