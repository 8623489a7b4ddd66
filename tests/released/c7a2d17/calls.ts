// deno-lint-ignore-file no-explicit-any
import { decode } from "fast-png";
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import type { Peer } from "../../support/peer.ts";
import { assertKeeps } from "../released.ts";

/** A call, and the result or the error code that the release answered it with. */
export interface ReleasedCall {
  call: string;
  /** `"<taskId>"` and `"<cursor>"` stand for the last such value in a result. */
  args?: Record<string, unknown>;
  /** `"<string>"` and `"<number>"` stand for any value of that type. */
  result?: unknown;
  error?: number;
}

/** Makes the released calls in order, and holds each answer to the released one. */
export async function assertAnswers(peer: Peer, calls: ReleasedCall[]) {
  const last: Record<string, unknown> = {};
  for (const [at, { call, args = {}, result, error }] of calls.entries()) {
    const where = `call ${at + 1}, ${call} ${JSON.stringify(args)}`;
    const filled = JSON.parse(JSON.stringify(args), (key, value) => value === `<${key}>` ? last[key] : value);
    if (error !== undefined) assert.equal((await peer.callError(call, filled)).code, error, where);
    else {
      const actual = await peer.call(call, filled);
      Object.assign(last, actual);
      assertKeeps(comparable(actual, result), comparable(result, result), `${where}: result`);
    }
  }
}

/** Puts a type's name where the released value has one, and a picture's pixels in place of its file. */
function comparable(value: any, released: any): unknown {
  if (released === `<${typeof value}>`) return released;
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item, at) => comparable(item, released?.[at]));
  const members = Object.entries(value).map(([key, member]) => [
    key,
    key === "data" && value.mimeType === "image/png" ? pixelsIn(member as string) : comparable(member, released?.[key]),
  ]);
  return Object.fromEntries(members);
}

/** The same for the same picture, however it is compressed. */
function pixelsIn(base64: string) {
  const { width, height, channels, data, palette } = decode(Buffer.from(base64, "base64"));
  const colours = Array.from(
    { length: width * height },
    (_, at) => [...palette?.[data[at]] ?? data.subarray(at * channels, (at + 1) * channels)].slice(0, 3),
  );
  return `${width}x${height} pixels with the hash ${createHash("sha256").update(colours.join()).digest("hex")}`;
}
