// What a recording expects of a result: as much of it as a person would want to read.
import { emptyLike, isObject, type JsonObject } from "../../text/json.ts";

const LONGEST_TEXT = 4000;
const MOST_MEMBERS = 30;
/** Characters in all of one `expect`, roughly. */
const ROOM = 6000;

export interface Expectation {
  /** Absent where nothing is left to expect. */
  expect?: unknown;
  /** The paths of what was too long or secret. */
  leftOut: string[];
}

export function expectationOf(result: unknown, isSecret: (text: string) => boolean): Expectation {
  const leftOut: string[] = [];
  let room = ROOM;

  const keptOfObject = (value: JsonObject, path: string): JsonObject => {
    const copy: JsonObject = emptyLike(value);
    const keys = Object.keys(value);
    if (keys.length > MOST_MEMBERS) leftOut.push(`${keys.length - MOST_MEMBERS} more keys${path && ` of ${path}`}`);
    for (const key of keys.slice(0, MOST_MEMBERS)) {
      if (value[key] === undefined || (key === "data" && typeof value.mimeType === "string")) continue;
      if (key.length > LONGEST_TEXT || !key.isWellFormed() || isSecret(key)) continue;
      const inner = path === "" ? key : `${path}.${key}`;
      const part = kept(value[key], inner);
      if (part === undefined) leftOut.push(inner);
      else copy[key] = part;
      room -= key.length;
    }
    return copy;
  };

  const kept = (value: unknown, path: string): unknown => {
    if (--room < 0) return undefined;
    if (isObject(value)) return keptOfObject(value, path);
    if (Array.isArray(value)) {
      if (value.length > MOST_MEMBERS) return undefined;
      const items = value.map((item, at) => kept(item, path === "" ? `${at}` : `${path}.${at}`));
      // A list is expected whole or not at all.
      return items.includes(undefined) ? undefined : items;
    }
    const text = typeof value === "object" ? JSON.stringify(value) : String(value);
    if (text.length > Math.min(LONGEST_TEXT, room) || isSecret(text)) return undefined;
    room -= text.length;
    return value ?? null;
  };

  if (result === undefined || result === null) return { leftOut };
  const expect = kept(result, "");
  if (expect === undefined) return { leftOut: ["the result"] };
  return { expect: isObject(expect) && Object.keys(expect).length === 0 ? undefined : expect, leftOut };
}
