import { checked, type Handle, kernel32, ntdll } from "./kernel32.ts";

const BASIC_PROCESS_ID_LIST = 3;
const EXTENDED_LIMIT_INFORMATION = 9;
const LIMIT_KILL_ON_JOB_CLOSE = 0x2000;
const PROCESS_SUSPEND_RESUME = 0x800;
const MOST_MEMBERS = 4096;

/**
 * A job object: a process and all that it ever starts, with no way out. Only the host holds its handle, so Windows
 * ends the members when the host ends, however that comes about.
 */
export class Job {
  #handle: Handle = checked(kernel32.CreateJobObjectW(null, null));
  readonly #frozen = new Map<number, Handle>();

  constructor() {
    const limits = new Uint32Array(144 / 4);
    limits[4] = LIMIT_KILL_ON_JOB_CLOSE;
    checked(kernel32.SetInformationJobObject(this.#handle, EXTENDED_LIMIT_INFORMATION, limits, limits.byteLength));
  }

  add(process: Handle): void {
    checked(kernel32.AssignProcessToJobObject(this.#handle, process));
  }

  members(): Set<number> {
    // To Windows, no handle means the job that the host itself is in.
    if (this.#handle === null) return new Set();
    const list = new BigUint64Array(1 + MOST_MEMBERS);
    kernel32.QueryInformationJobObject(this.#handle, BASIC_PROCESS_ID_LIST, list, list.byteLength, null);
    return new Set(Array.from(list.subarray(1, 1 + Number(list[0] >> 32n)), Number));
  }

  freeze(): void {
    for (const pid of this.members()) {
      const process = this.#frozen.has(pid) ? null : kernel32.OpenProcess(PROCESS_SUSPEND_RESUME, 0, pid);
      if (process === null) continue;
      ntdll.NtSuspendProcess(process);
      this.#frozen.set(pid, process);
    }
  }

  thaw(): void {
    for (const process of this.#frozen.values()) {
      ntdll.NtResumeProcess(process);
      kernel32.CloseHandle(process);
    }
    this.#frozen.clear();
  }

  kill(): void {
    if (this.#handle !== null) kernel32.TerminateJobObject(this.#handle, 1);
  }

  close(): void {
    this.thaw();
    if (this.#handle !== null) kernel32.CloseHandle(this.#handle);
    this.#handle = null;
  }
}
