// Builds the executable. See docs/install.md for what each way embeds.
import { dirname, join } from "node:path";
import { ARCHIVE_NAME, INCLUDED_ARCHIVE } from "../src/vision/model_archive.ts";
import { bundleInto, writeModelArchive } from "./build/bundle.ts";
import { BuildError, inScratchFolder, ROOT, run, runScript, typedPath } from "./build/script.ts";
import { compileArguments, executableName, TARGETS } from "./build/targets.ts";

const USAGE = `Usage: deno task compile [--target TARGET | --with PATH] [--output FILE]

  --target TARGET  Cross-compile, into dist/gabp-host-TARGET. One of:
                   ${TARGETS.join("\n                   ")}
  --with PATH      Use the Deno executable at PATH as compiler and runtime, so that no runtime
                   is downloaded. Deno 1.41.0 can do that.
  --output FILE    Default: dist/gabp-host`;

async function compile(output: string, target: string | undefined): Promise<void> {
  await writeModelArchive(join(ROOT, INCLUDED_ARCHIVE));
  await run(
    [Deno.execPath(), ...compileArguments(output, target)],
    "If the runtime could not be downloaded, build with: deno task compile --with PATH_TO_DENO_1.41.0",
  );
}

/** The other Deno sees only plain JavaScript files, so it needs neither our config nor a registry. */
function compileWith(deno: string, output: string): Promise<void> {
  return inScratchFolder(async (folder) => {
    const failure = `Cannot compile with ${deno}. Deno 1.41.0 is the release that is known to work.`;
    await run([deno, "--version"], failure);
    await bundleInto(folder);
    // Bytes behind the runtime are carried into the executable, and take no memory until they are read.
    const runtime = join(folder, "runtime");
    await Deno.writeFile(runtime, await Deno.readFile(deno));
    await Deno.writeFile(runtime, await Deno.readFile(join(folder, ARCHIVE_NAME)), { append: true });
    // With the heap that it starts with, its V8 collects all garbage after every few pictures, and the live page stutters.
    const flags = ["-A", "--no-check", "--no-config", "--unstable-ffi", "--v8-flags=--initial-old-space-size=64"];
    await run([deno, "compile", ...flags, "--output", output, join(folder, "main.js")], failure, {
      cwd: folder,
      env: { DENORT_BIN: runtime },
    });
    // Later releases compile without complaint, and what they write is only Deno itself again.
    if (!(await run([output, "--version"], failure)).startsWith("gabp-host ")) {
      await Deno.remove(output);
      throw new BuildError(failure, 1);
    }
  });
}

await runScript(USAGE, ["target", "with", "output"], async ({ target, with: deno, output: typed }) => {
  if (target && deno) throw new BuildError("--with embeds that executable, so it cannot be used with --target", 2);
  if (target && !TARGETS.includes(target)) throw new BuildError(`Unknown target ${target}\n\n${USAGE}`, 2);
  const output = typed ? typedPath(typed) : join(ROOT, "dist", executableName(target));
  await Deno.mkdir(dirname(output), { recursive: true });
  await (deno ? compileWith(typedPath(deno), output) : compile(output, target));
  return output;
});
