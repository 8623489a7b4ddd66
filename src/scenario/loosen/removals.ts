import type { Path } from "../../schema/violations.ts";
import { isObject, type JsonObject, own } from "../../text/json.ts";

/**
 * The key of an `expect` that must go for a difference at `path`, or the empty path for all of it. A list is expected
 * whole or not at all, and a placeholder may stand for more than the file shows.
 */
export function removablePath(expect: unknown, path: Path): Path {
  let part = expect;
  let length = 0;
  for (const [at, key] of path.entries()) {
    if (!(Array.isArray(part) || isObject(part)) || !Object.hasOwn(part, key)) break;
    if (isObject(part)) length = at + 1;
    part = (part as JsonObject)[key];
  }
  return path.slice(0, length);
}

/** The value without the key at `path`, and without the tables that this empties. `undefined` if nothing is left. */
export function without(value: unknown, [key, ...rest]: Path): unknown {
  if (key === undefined) return undefined;
  if (Array.isArray(value)) return value.map((item, at) => at === Number(key) ? without(item, rest) ?? {} : item);
  if (!isObject(value) || !Object.hasOwn(value, key)) return value;
  const entries = Object.entries(value).map(([name, part]) => [name, name === key ? without(part, rest) : part])
    .filter(([, part]) => part !== undefined);
  return entries.length === 0 ? undefined : Object.fromEntries(entries);
}

/** The outermost keys that `before` has and `after` has not. */
export function missingKeys(before: unknown, after: unknown, path: Path): Path[] {
  if (before === after) return [];
  if (after === undefined) return [path];
  if (Array.isArray(before)) return before.flatMap((item, at) => missingKeys(item, (after as [])[at], [...path, at]));
  return Object.entries(before as JsonObject).flatMap(([key, part]) =>
    missingKeys(part, own(after as JsonObject, key), [...path, key])
  );
}
