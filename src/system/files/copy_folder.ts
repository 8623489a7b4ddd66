// A copy of a folder through which no write reaches the original, unless it is asked to link to it.
import { dirname, join, relative, resolve, sep } from "node:path";
import { infoAt } from "./look_up.ts";
import { copyToNewFile } from "./new_file.ts";
import { isInside } from "./paths.ts";

const IS_WINDOWS = Deno.build.os === "windows";
const SYSTEM_FOLDERS = ["/usr", "/etc", "/nix", "/dev", "/proc", "/sys", "/System"];
const FILE_TYPE = 0o170000;
const FIFO = 0o010000;

/** `some` is for a folder of which only a part is to be copied. */
export type Wanted = "all" | "some" | "none";

export interface CopyOptions {
  /** Is asked of each entry, by its path from the top with slashes. What is not wanted is linked. Default: all. */
  wanted?(name: string): Wanted;
  /** Says by its name that an entry is left out altogether. */
  skips?(name: string): boolean;
  /** A link to a folder that holds one of these stays a link. */
  tooLarge?: string[];
  signal?: AbortSignal;
}

/**
 * Copies a folder to a path that does not exist yet, with modes and times. A link within it leads to the same place
 * in the copy, and what a link out of it leads to is copied in its stead. Gives the links to the user's folders for
 * which that could not be done.
 */
export async function copyFolder(from: string, to: string, options: CopyOptions = {}): Promise<string[]> {
  const { wanted = () => "all", skips, tooLarge = [], signal } = options;
  const top = await Deno.realPath(from);
  /** Where each thing that has a copy has it. */
  const copies = new Map([[top, to]]);
  const links: { path: string; target: string; original: string }[] = [];
  /** They get their modes last, since one may be read-only. */
  const folders: { path: string; mode: number | null }[] = [];
  const unprotected: string[] = [];

  /** `name` is given for a folder of which only some is wanted. */
  async function copyEntries(source: string, copy: string, name?: string): Promise<void> {
    for await (const entry of Deno.readDir(source)) {
      signal?.throwIfAborted();
      if (skips?.(entry.name)) continue;
      const [original, path] = [join(source, entry.name), join(copy, entry.name)];
      const inner = name === undefined ? undefined : name + entry.name;
      const share = inner === undefined ? "all" : wanted(inner);
      const isPart = share === "some" && infoAt(original)?.isDirectory;
      if (share === "all" || isPart) await unlessUnreadable(original, copyEntry(original, path, isPart && `${inner}/`));
      else if (infoAt(original)) links.push({ path, target: original, original });
    }
  }

  async function copyEntry(original: string, path: string, name?: string | false): Promise<void> {
    const info = await Deno.lstat(original);
    if (info.isSymlink) return await copyLink(original, path, name);
    if (info.isDirectory) {
      await Deno.mkdir(path);
      await copyEntries(original, path, name || undefined);
      folders.push({ path, mode: info.mode });
    } else if (info.isFile) await copyToNewFile(original, path, info);
    else if ((info.mode! & FILE_TYPE) === FIFO) await new Deno.Command("mkfifo", { args: [path] }).output();
  }

  async function copyLink(link: string, path: string, name?: string | false): Promise<void> {
    const original = await Deno.realPath(link).catch(async () => resolve(dirname(link), await Deno.readLink(link)));
    const [root, copy] =
      [...copies].find(([root]) => isInside(root, original) && (root !== top || isCopied(original))) ?? [];
    if (root !== undefined) return void links.push({ path, target: join(copy!, relative(root, original)), original });
    const info = infoAt(original);
    if (info === undefined) return;
    // A program finds its libraries by its real path, as the Python of a venv does.
    const isProgram = info.isFile && !IS_WINDOWS && (info.mode! & 0o111) !== 0 && /\/bin$/.test(dirname(original));
    const isSystems = SYSTEM_FOLDERS.some((it) => isInside(it, original)) || !(info.isFile || info.isDirectory);
    const isEndless = [top, to, ...tooLarge].some((it) => isInside(original, it));
    if (isEndless) unprotected.push(link);
    if (isProgram || isSystems || isEndless) return void links.push({ path, target: original, original });
    if (!name) copies.set(original, path);
    await copyEntry(original, path, name);
  }

  function isCopied(original: string): boolean {
    const names = relative(top, original).split(sep);
    return original === top || names.some((_, at) => wanted(names.slice(0, at + 1).join("/")) === "all");
  }

  await Deno.mkdir(to);
  await copyEntries(top, to, options.wanted === undefined ? undefined : "");
  for (const { path, target, original } of links) await link(path, target, original, options);
  if (!IS_WINDOWS) { for (const { path, mode } of folders) await Deno.chmod(path, mode! & 0o777); }
  return unprotected;
}

/** Windows lets only some users make a symbolic link, and only NTFS has junctions. What it cannot link is copied. */
async function link(path: string, target: string, original: string, options: CopyOptions): Promise<void> {
  if (!IS_WINDOWS) return await Deno.symlink(target, path);
  const info = infoAt(original);
  if (info?.isFile) return await copyToNewFile(original, path, info);
  if (!info?.isDirectory) return;
  await Deno.symlink(target, path, { type: "junction" }).catch(async () => {
    // A junction begins as an empty folder.
    await Deno.remove(path).catch(() => {});
    if (!isInside(original, path)) await copyFolder(original, path, { ...options, wanted: undefined });
  });
}

/** What has gone meanwhile, or is not the user's to read, the game could not have read either. */
async function unlessUnreadable(original: string, copying: Promise<void>): Promise<void> {
  try {
    await copying;
  } catch (error) {
    const isBarred = error instanceof Deno.errors.PermissionDenied && !IS_WINDOWS;
    if (!isBarred && (infoAt(original) || !(error instanceof Deno.errors.NotFound))) throw error;
  }
}
