import { dirname, join, parse } from "node:path";
import { infoAt, namesIn } from "./look_up.ts";

/** A plain file, as it was at one look. */
export interface LogFile {
  path: string;
  /** Stays the same when the file is renamed, where the system tells. */
  id: string;
  size: number;
  /** Times, in milliseconds. */
  written: number;
  accessed: number;
  created: number;
}

/** The file at a path, if there is one. */
export function fileAt(path: string): Promise<LogFile | undefined> {
  return Deno.stat(path).then((info) => described(path, info), () => undefined);
}

/** The files that a path names, in which `*` is any part of one name. The newest comes first. */
export function filesMatching(pattern: string): LogFile[] {
  const { root } = parse(pattern);
  let paths = [root];
  for (const name of pattern.slice(root.length).split(Deno.build.os === "windows" ? "\\" : "/")) {
    paths = paths.flatMap((folder) =>
      (name.includes("*") ? namesIn(folder).filter((each) => fits(each, name)) : [name]).map((it) => join(folder, it))
    );
  }
  return paths.flatMap((path) => described(path, infoAt(path)) ?? [])
    .sort((a, b) => b.written - a.written || (a.path < b.path ? 1 : -1));
}

/** The file as it is now, also if it has been given another name in its folder. */
export async function findAgain({ path, id }: LogFile): Promise<LogFile | undefined> {
  const named = await fileAt(path);
  return named?.id === id ? named : filesMatching(join(dirname(path), "*")).find((file) => file.id === id);
}

/** Whether a name fits a pattern in which `*` is any text. */
export function fits(name: string, pattern: string): boolean {
  const fold = (text: string): string => Deno.build.os === "windows" ? text.toLowerCase() : text;
  const [text, [first, ...pieces]] = [fold(name), fold(pattern).split("*")];
  const last = pieces.pop();
  if (last === undefined) return text === first;
  let at = first.length;
  for (const piece of pieces) {
    const found = text.indexOf(piece, at);
    if (found === -1) return false;
    at = found + piece.length;
  }
  return text.startsWith(first) && text.endsWith(last) && at <= text.length - last.length;
}

function described(path: string, info: Deno.FileInfo | undefined): LogFile | undefined {
  if (!info?.isFile) return undefined;
  const [written, accessed, created] = [info.mtime, info.atime, info.birthtime].map((time) => time?.getTime() ?? 0);
  return { path, id: info.ino ? `${info.dev}:${info.ino}` : path, size: info.size, written, accessed, created };
}
