import { isObject } from "../text/json.ts";
import { type Path, pathText } from "./violations.ts";

/** Something wrong with one key of a file. The message names the key and the fix. */
export interface Problem {
  path: Path;
  message: string;
}

/** A problem whose message starts with its key. */
export function problem(path: Path, complaint: string): Problem {
  return { path, message: `${pathText(path)} ${complaint}` };
}

/** Every string inside a value, with its place. */
export function stringsIn(value: unknown, path: Path): { path: Path; text: string }[] {
  if (typeof value === "string") return [{ path, text: value }];
  if (Array.isArray(value)) return value.flatMap((item, position) => stringsIn(item, [...path, position]));
  return isObject(value) ? Object.entries(value).flatMap(([key, inner]) => stringsIn(inner, [...path, key])) : [];
}
