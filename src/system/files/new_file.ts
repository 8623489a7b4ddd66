// Every file of the user's is written here or in `append.ts`, so that a write that fails halfway harms none.
import { dirname, join, resolve } from "node:path";
import { IS_OLD_RUNTIME } from "../runtime.ts";
import { randomToken } from "../token.ts";
import { infoAt } from "./look_up.ts";

const IS_WINDOWS = Deno.build.os === "windows";
/** Names for what is open already. If that is a file, its owner would not see one that was put in its place. */
const DESCRIPTOR = /^\/(dev\/(stdout$|stderr$|fd\/)|proc\/\w+\/fd\/)/;
/** Windows tells nothing of these, or calls them files. */
const WINDOWS_DEVICE = /^\\\\\.\\|\\(nul|con)$/i;

/** Writes a file that must not exist yet. If that fails halfway, as on a full disk, no part of it stays. */
export function writeNewFile(path: string, content: Uint8Array | string, mode?: number): void {
  fill(path, Deno.openSync(path, { write: true, createNew: true, mode }), bytesOf(content), false);
}

/** Copies a file into a folder of our own. It keeps its times, by which engines and build tools tell what is stale. */
export async function copyToNewFile(from: string, to: string, { atime, mtime }: Deno.FileInfo): Promise<void> {
  await Deno.copyFile(from, to);
  // Windows keeps them by itself, and would refuse for a read-only file.
  if (!IS_WINDOWS && mtime) await Deno.utime(to, atime ?? mtime, mtime);
}

/**
 * Gives a file new content, whole or not at all, and creates it if need be. It keeps its owner and permissions, and a
 * link to it stays a link. A device or a FIFO is written to.
 */
export function replaceFile(path: string, content: Uint8Array | string): void {
  const bytes = bytesOf(content);
  if ((IS_WINDOWS ? WINDOWS_DEVICE : DESCRIPTOR).test(resolve(path))) return Deno.writeFileSync(path, bytes);
  const old = statUnlessAbsent(path);
  if (old?.isFile === false) return Deno.writeFileSync(path, bytes);
  // A rename would get past a file that is read-only.
  if (old !== undefined) requireWritable(path);
  const hasOtherNames = (old?.nlink ?? 1) > 1;
  if (hasOtherNames || !renameOver(old ? Deno.realPathSync(path) : endOfLinks(path), bytes, old)) {
    overwrite(path, bytes);
  }
}

/** Throws unless the file can be written, or else created. It leaves things as they are. */
export function requireWritable(path: string): void {
  if (infoAt(path) !== undefined) return Deno.openSync(path, { write: true }).close();
  writeNewFile(path, "");
  Deno.removeSync(path);
}

/** Removes a file that may be gone already. */
export function removeIfThere(path: string): void {
  try {
    Deno.removeSync(path);
  } catch {
    // Whoever needs it gone finds out when writing it.
  }
}

/** A disk that is nearly full takes a part of a write without an error. */
export function writeAll(file: Deno.FsFile, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) at += file.writeSync(bytes.subarray(at));
}

/**
 * Writes a draft beside the file, and renames it. False where a draft cannot take the old file's place: its folder is
 * read-only, it is another user's, it is mounted by itself, or on Windows a program has it open.
 */
function renameOver(path: string, bytes: Uint8Array, old: Deno.FileInfo | undefined): boolean {
  const draft = join(dirname(path), `.gabp-host-${randomToken().slice(0, 12)}.tmp`);
  let isWritten = false;
  try {
    fill(draft, Deno.openSync(draft, { write: true, createNew: true, mode: old && 0o600 }), bytes, old !== undefined);
    isWritten = true;
    if (old !== undefined && !IS_WINDOWS) {
      const { uid, gid } = Deno.statSync(draft);
      if (uid !== old.uid || gid !== old.gid) Deno.chownSync(draft, old.uid, old.gid);
      Deno.chmodSync(draft, old.mode! & 0o777);
    }
    Deno.renameSync(draft, path);
    return true;
  } catch (thrown) {
    removeIfThere(draft);
    const error = thrown as Error & { code?: string };
    const isBarred = error instanceof Deno.errors.PermissionDenied || error.code === "EROFS";
    if (old !== undefined && (isWritten || isBarred)) return false;
    error.message = error.message.replace(draft, () => path);
    throw error;
  }
}

/** Writes over a file in place. It is not emptied first, so after a failure the old bytes still have their room. */
function overwrite(path: string, bytes: Uint8Array): void {
  const before = Deno.readFileSync(path);
  const file = Deno.openSync(path, { write: true });
  try {
    writeAll(file, bytes);
    file.truncateSync(bytes.length);
  } catch (error) {
    const reached = file.seekSync(0, Deno.SeekMode.Current);
    file.truncateSync(before.length);
    file.seekSync(0, Deno.SeekMode.Start);
    writeAll(file, before.subarray(0, reached));
    throw error;
  } finally {
    file.close();
  }
}

/** Fills a file that was just created and closes it, or else removes it. */
function fill(path: string, file: Deno.FsFile, bytes: Uint8Array, mustReachDisk: boolean): void {
  try {
    try {
      writeAll(file, bytes);
      // NFS and quotas report a full disk only at fsync. The old runtime has that only behind a flag.
      if (mustReachDisk && !IS_OLD_RUNTIME) file.syncSync();
    } finally {
      file.close();
    }
  } catch (error) {
    removeIfThere(path);
    throw error;
  }
}

/** A circle of links is an error, and no absence. */
function statUnlessAbsent(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}

/** Where a file that does not exist yet belongs, also if its name is a link. */
function endOfLinks(path: string): string {
  try {
    return endOfLinks(resolve(Deno.realPathSync(dirname(path)), Deno.readLinkSync(path)));
  } catch {
    return path;
  }
}

function bytesOf(content: Uint8Array | string): Uint8Array {
  return typeof content === "string" ? new TextEncoder().encode(content) : content;
}
