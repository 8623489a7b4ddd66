import { dirname, join, resolve } from "node:path";
import { ARCHIVE_NAME, packArchive } from "../../src/vision/model_archive.ts";
import { installedFiles } from "../../src/vision/model_files.ts";
import { BuildError, inScratchFolder, ROOT, run } from "./script.ts";

/** Lazy parts that often run in a process with no host: a client, the starter of a detached host, the text reader. */
const HOSTLESS = /^(call|mcp|model_archive)-/;
/** A part that a module awaits at its top level. If it imported `serve`, each could wait for the other for ever. */
const AWAITED_IMPORT = /^\S.*\bawait import\("\.\/([^"]+)"\)/gm;

/** Writes the program as the npm tarball and the executable hold it, with `main.js` as its entry. */
export async function bundleInto(folder: string): Promise<void> {
  await writeProgram(folder);
  await writeModelArchive(join(folder, ARCHIVE_NAME));
}

/**
 * Splitting keeps each command, and the MCP SDK, out of memory until it is used. But the bundler makes a chunk for each
 * set of lazy parts that share a module, so a host would start from a hundred files, which adds a sixth to its start.
 * Once the lazy parts each import all of `serve`, a second pass leaves that in a dozen chunks.
 */
export function writeProgram(folder: string): Promise<void> {
  return inScratchFolder(async (draft) => {
    await split(ROOT, draft, "main.ts");
    const files = [...Deno.readDirSync(draft)].map(({ name }) => name);
    const texts = files.map((name) => Deno.readTextFileSync(join(draft, name)));
    const awaited = texts.flatMap((text) => [...text.matchAll(AWAITED_IMPORT)].map(([, name]) => name));
    const parts = files.filter((it) => !/^(chunk-|main\.js)/.test(it));
    const [serve, ...namesakes] = parts.filter((name) => name.startsWith("serve-"));
    if (serve === undefined || namesakes.length > 0) {
      throw new BuildError("Cannot bundle the program: of what it imports lazily, one file must be named serve.ts", 1);
    }
    for (const name of parts.filter((it) => it !== serve && !HOSTLESS.test(it) && !awaited.includes(it))) {
      await Deno.writeTextFile(join(draft, name), `import "./${serve}";\n`, { append: true });
    }
    await split(draft, resolve(folder), "--no-config", "main.js");
  });
}

function split(from: string, to: string, ...args: string[]): Promise<string> {
  const bundle = [Deno.execPath(), "bundle", "--quiet", "--code-splitting", "--outdir", to, ...args];
  return run(bundle, "Cannot bundle the program.", { cwd: from });
}

/** Writes the text reader with its models. Builds that run side by side may share the path. */
export async function writeModelArchive(path: string): Promise<void> {
  // For Deno's own platform, a bundle makes `require` from its URL, and this one is imported from a `data:` URL.
  const program = await run(
    [Deno.execPath(), "bundle", "--quiet", "--platform", "browser", "--external=node:*", "src/vision/reader_server.ts"],
    "Cannot bundle the text reader.",
  );
  const unfinished = `${path}.${Deno.pid}`;
  await Deno.mkdir(dirname(path), { recursive: true });
  await Deno.writeFile(unfinished, await packArchive({ program, ...installedFiles() }));
  await Deno.rename(unfinished, path);
}
