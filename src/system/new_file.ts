/** Writes a file that must not exist yet. If that fails halfway, as on a full disk, no part of it stays. */
export function writeNewFile(path: string, content: Uint8Array | string): void {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const file = Deno.openSync(path, { write: true, createNew: true });
  try {
    try {
      for (let at = 0; at < bytes.length;) at += file.writeSync(bytes.subarray(at));
    } finally {
      file.close();
    }
  } catch (error) {
    Deno.removeSync(path);
    throw error;
  }
}
