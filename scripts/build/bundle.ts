import { run } from "./script.ts";

/** Writes the program as the npm tarball and the executable hold it, with `main.js` as its entry. */
export async function bundleInto(folder: string): Promise<void> {
  // Splitting keeps each command, and the MCP SDK, out of memory until it is used.
  await run(
    [Deno.execPath(), "bundle", "--quiet", "--code-splitting", "--outdir", folder, "main.ts"],
    "Cannot bundle the program.",
  );
}
