import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { bareType } from "../../actions/media.ts";
import { writeNewFile } from "../../system/files/new_file.ts";
import { isObject, type JsonObject } from "../../text/json.ts";
import { count, messageOf } from "../../text/wording.ts";
import { type Flag, type Invocation, UsageError } from "../command.ts";

export const OUTPUT_FLAG: Flag = { value: "FILE", help: "Save the result in this new file, byte for byte" };

// A server never chooses the ending, so it cannot make a file that would run.
const ENDINGS: Record<string, string> = {
  "image/png": "png",
  "image/jpeg": "jpg",
  "image/gif": "gif",
  "image/webp": "webp",
  "image/bmp": "bmp",
  "image/svg+xml": "svg",
  "audio/wav": "wav",
  "audio/mpeg": "mp3",
  "audio/ogg": "ogg",
  "application/zip": "zip",
  "application/gzip": "gz",
};

/** An image or a sound in a result. */
export interface Media extends JsonObject {
  mimeType: string;
  data: string;
}

export function isMedia(value: unknown): value is Media {
  return isObject(value) && typeof value.data === "string" && /^(image|audio)\//i.test(String(value.mimeType));
}

export function fromBase64(text: string): Uint8Array {
  return Buffer.from(text, "base64");
}

/** The file that `--output` names. It is checked before the request, which may change the game. */
export function outputFile(invocation: Invocation): string | undefined {
  const path = invocation.text("output");
  if (path === undefined) return undefined;
  if (existsSync(path)) throw new UsageError(`${path} exists, and is never overwritten: name a new file with --output`);
  if (!existsSync(dirname(path))) throw new UsageError(`There is no folder ${dirname(path)} for --output: create it`);
  return path;
}

/** Writes a file that must not exist yet. */
export function saveAs(path: string, content: Uint8Array | string): string {
  try {
    writeNewFile(path, content);
    return path;
  } catch (error) {
    throw new Error(`Cannot save ${path} (${messageOf(error)}): name another file with --output`, { cause: error });
  }
}

/** Writes a file in the working folder under the first free name: `screen-capture.png`, `screen-capture-2.png`… */
export function saveNamedAfter(source: string, mimeType: string | undefined, bytes: Uint8Array): string {
  const ending = ENDINGS[bareType(mimeType) ?? ""] ?? "bin";
  const stem = source.replace(new RegExp(`\\.${ending}$`), "").replace(/\W+/g, "-").slice(-80).replace(/^-|-$/g, "");
  for (let number = 1;; number++) {
    try {
      return saveAs(`${stem || "result"}${number > 1 ? `-${number}` : ""}.${ending}`, bytes);
    } catch (error) {
      if (!((error as Error).cause instanceof Deno.errors.AlreadyExists)) throw error;
    }
  }
}

/** `Saved map.png (image/png, 2048 bytes)`. */
export function savedText(path: string, mimeType?: string): string {
  return `Saved ${path} (${[bareType(mimeType), count(Deno.statSync(path).size, "byte")].filter(Boolean).join(", ")})`;
}
