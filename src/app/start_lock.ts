import { dirname } from "node:path";
import { delay } from "../system/delay.ts";
import { removeIfThere } from "../system/files/new_file.ts";

// Longer than any start takes, so a lock of this age was left by a process that died.
const STALE_MS = 5000;
const RETRY_MS = 20;

/** Runs `work` while no other process runs its own under the same path. Where no lock can be made, it runs anyway. */
export async function withStartLock<T>(path: string, work: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + 2 * STALE_MS;
  while (!tryLock(path) && Date.now() < deadline) await delay(RETRY_MS);
  try {
    return await work();
  } finally {
    removeIfThere(path);
  }
}

/** Takes the lock unless another has it, and says whether we may go on. */
function tryLock(path: string): boolean {
  try {
    Deno.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  } catch {
    return true;
  }
  try {
    Deno.writeTextFileSync(path, "", { createNew: true });
    return true;
  } catch (error) {
    if (!(error instanceof Deno.errors.AlreadyExists)) return true;
  }
  try {
    if (Date.now() - Deno.statSync(path).mtime!.getTime() > STALE_MS) removeIfThere(path);
  } catch {
    // It has just been released.
  }
  return false;
}
