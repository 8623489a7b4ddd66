import { isObject } from "../text/json.ts";

/**
 * A `{ file = "door.png" }` among a step's arguments, perhaps with `any_colours`. Only the tool's schema says whether it
 * stands for an image.
 */
export interface NamedFile {
  path: string[];
  file: string;
}

/** Those in arguments as they are written. What a placeholder brings is never looked at. */
export function namedFiles(value: unknown, path: string[] = []): NamedFile[] {
  if (!isObject(value)) return [];
  const entries = Object.entries(value);
  const isNamed = typeof value.file === "string" && entries.every(([key]) => key === "file" || key === "any_colours");
  if (path.length > 0 && isNamed) return [{ path, file: value.file as string }];
  return entries.flatMap(([key, inner]) => isObject(inner) ? namedFiles(inner, [...path, key]) : []);
}
