// deno-lint-ignore-file no-control-regex
import { Buffer } from "node:buffer";
import { announcedEncoding } from "../text/encoding.ts";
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

/** The output as text, by its charset or byte-order mark, else as UTF-8. A character that a cut has split is dropped. */
export function decodeOutput({ bytes, mimeType, overflowed }: Output, options?: TextDecoderOptions): string {
  const charset = /charset="?([\w-]+)/i.exec(mimeType ?? "")?.[1];
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(charset ?? announcedEncoding(bytes), options);
  } catch {
    decoder = new TextDecoder("utf-8", options);
  }
  return decoder.decode(bytes, { stream: overflowed });
}
