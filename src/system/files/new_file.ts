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

/** Gives a file new content, whole or not at all. It keeps its permissions, and a link to it stays a link. */
export function replaceFile(path: string, content: Uint8Array): void {
  const real = Deno.realPathSync(path);
  // A rename would get past a file that is read-only.
  Deno.openSync(real, { write: true }).close();
  const draft = `${real}.${Deno.pid}.tmp`;
  writeNewFile(draft, content);
  try {
    if (Deno.build.os !== "windows") Deno.chmodSync(draft, Deno.statSync(real).mode! & 0o777);
    Deno.renameSync(draft, real);
  } catch (error) {
    Deno.removeSync(draft);
    throw error;
  }
}

/** Removes a file that may be gone already. */
export function removeIfThere(path: string): void {
  try {
    Deno.removeSync(path);
  } catch {
    // Whoever needs it gone finds out when writing it.
  }
}
