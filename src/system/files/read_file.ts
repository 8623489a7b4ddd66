import { BoundedBytes } from "../../text/bounded_bytes.ts";

/** The most that is read of a file that people write: a manifest, its variables, a bridge file. */
export const LARGEST_SETTINGS_FILE = 32 * 1024 * 1024;

/** Reads a whole file of settings. One that is too large, or never ends, is refused with a `RangeError`. */
export function readSettingsFile(path: string): Uint8Array {
  const file = Deno.openSync(path);
  try {
    const content = new BoundedBytes(LARGEST_SETTINGS_FILE);
    content.overflowed = file.statSync().size > LARGEST_SETTINGS_FILE;
    const buffer = new Uint8Array(64 * 1024);
    while (!content.overflowed) {
      const length = file.readSync(buffer);
      if (length === null) return content.bytes();
      content.add(buffer.subarray(0, length));
    }
    throw new RangeError(`it is larger than ${LARGEST_SETTINGS_FILE / 1024 / 1024} MiB, which is the limit`);
  } finally {
    file.close();
  }
}
