import { Buffer } from "node:buffer";
import { LARGEST_SETTINGS_FILE } from "./read_file.ts";

const POLL_MS = 150;

/** Text that changes when the file does, as far as the file system tells. */
export function fileStamp({ mtime, size, ino }: Deno.FileInfo): string {
  return `${mtime?.getTime()} ${size} ${ino}`;
}

/**
 * Calls `onChange` when a file's content differs from the last that was known and has stopped changing. Returns the
 * function that ends the watch. It polls the path, because a watch on the file is lost when an editor saves by rename.
 */
export function watchFile(path: string, known: Uint8Array, onChange: () => Promise<void>): () => void {
  let candidate: Uint8Array | undefined;
  let lastStamp: string | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined = setTimeout(poll, POLL_MS);

  async function look(): Promise<void> {
    const info = await Deno.stat(path);
    const stamp = fileStamp(info);
    // File times can be as coarse as two seconds, so a young file is read even when its stamp is the same.
    const isYoung = Math.abs(Date.now() - (info.mtime?.getTime() ?? Date.now())) < 3000;
    if (stamp === lastStamp && candidate === undefined && !isYoung) return;
    // A file that is too large stands for its stamp, so that whoever loads it says why not.
    const content = info.size > LARGEST_SETTINGS_FILE ? Buffer.from(stamp) : await Deno.readFile(path);
    const hasSettled = candidate !== undefined && Buffer.compare(content, candidate) === 0;
    lastStamp = stamp;
    candidate = hasSettled || Buffer.compare(content, known) === 0 ? undefined : content;
    if (!hasSettled) return;
    known = content;
    await onChange();
  }

  async function poll(): Promise<void> {
    // A file that is missing for a moment is in the middle of being saved.
    await look().catch(() => {});
    if (timer !== undefined) timer = setTimeout(poll, POLL_MS);
  }

  return () => {
    clearTimeout(timer);
    timer = undefined;
  };
}
