// deno-lint-ignore-file no-control-regex
import { Buffer } from "node:buffer";
import { type Decoded, decodeText, type Encoding, encodingName } from "../text/encoding.ts";
import type { Output } from "./action.ts";

const SIGNATURES: [RegExp, string][] = [
  [/^\x89PNG\r\n\x1a\n/, "image/png"],
  [/^BM[^]{4}\x00{4}/, "image/bmp"],
  [/^\xff\xd8\xff/, "image/jpeg"],
  [/^GIF8[79]a/, "image/gif"],
  [/^RIFF[^]{4}WEBP/, "image/webp"],
];

/** The type without its parameters: `text/plain; charset=x` → `text/plain`. */
export function bareType(mimeType: string | undefined): string | undefined {
  return mimeType?.split(";")[0].trim().toLowerCase();
}

/** The type of an image, by its first bytes or else by what its source calls it. */
export function imageType({ bytes, mimeType }: Output): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 12));
  const declared = bareType(mimeType);
  return SIGNATURES.find(([signature]) => signature.test(start))?.[1] ??
    (declared?.startsWith("image/") ? declared : undefined);
}

export function base64(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64");
}

/** The output as text: by its byte-order mark, else by the action's `encoding`, else by its charset, else as UTF-8. */
export function decodeOutput({ bytes, mimeType, overflowed, wasReplaced }: Output, encoding?: Encoding): Decoded {
  if (wasReplaced !== undefined) return { text: decodeText(bytes, "utf-8", overflowed).text, wasReplaced };
  const charset = /charset="?([\w-]+)/i.exec(mimeType ?? "")?.[1];
  return decodeText(bytes, encoding ?? (charset && encodingName(charset)), overflowed);
}
