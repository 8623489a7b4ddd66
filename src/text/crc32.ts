import { gzipSync } from "node:zlib";

/** The checksum of PNG and ZIP. The old runtime has no zlib.crc32, but a gzip file ends with the same sum and its length. */
export function crc32(bytes: Uint8Array): number {
  const stored = gzipSync(bytes, { level: 0 });
  return stored.readUInt32LE(stored.length - 8);
}
