import { isAbsolute, relative, sep } from "node:path";

/** Whether a path is a folder's own, or one under it. Links are not looked at. */
export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}
