import { join } from "node:path";
import { delay } from "../delay.ts";

const IS_WINDOWS = Deno.build.os === "windows";
const TRIES = 10;
/** On Windows, a process that is just ending still holds its working folder, and so may a virus scanner. */
const PAUSE_MS = 100;

/** Removes a folder of our own with all that it holds, read-only or not. It follows no link. Throws if some of it stays. */
export async function removeFolder(path: string): Promise<void> {
  for (let tries = 1;; tries++) {
    try {
      return await Deno.remove(path, { recursive: true });
    } catch (error) {
      if (!await Deno.lstat(path).catch(() => undefined)) return;
      if (tries === TRIES) throw error;
    }
    if (tries > 1) await delay(PAUSE_MS);
    await unlock(path);
  }
}

/** Elsewhere than on Windows a file's own mode does not matter, and it may be a hard link to one of the user's. */
async function unlock(path: string): Promise<void> {
  try {
    const { isDirectory, isSymlink } = await Deno.lstat(path);
    if (isSymlink) return;
    if (isDirectory || IS_WINDOWS) await Deno.chmod(path, 0o700);
    if (isDirectory) { for await (const { name } of Deno.readDir(path)) await unlock(join(path, name)); }
  } catch {
    // The removal says what is in its way.
  }
}
