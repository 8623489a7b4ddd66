// Writes the npm tarball: the launcher, and the program as a bundle that needs no library.
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import metadata from "../package.json" with { type: "json" };
import { bundleInto } from "./build/bundle.ts";
import { thirdPartyNotices } from "./build/notices.ts";
import { inScratchFolder, ROOT, run, runScript, typedPath } from "./build/script.ts";

const USAGE = `Usage: deno task package [--output FOLDER]

  --output FOLDER  Where gabp-host-VERSION.tgz goes. Default: dist`;

async function stage(folder: string): Promise<void> {
  await bundleInto(join(folder, "bundle"));
  for (const name of ["npm", "schemas", "LICENSE", "README.md"]) {
    if (existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  }
  await Deno.writeTextFile(join(folder, "THIRD_PARTY_NOTICES.md"), await thirdPartyNotices());
  // `files` names the source, which is what an installation from git takes.
  await Deno.writeTextFile(join(folder, "package.json"), JSON.stringify({ ...metadata, files: undefined }, null, 2));
}

await runScript(USAGE, ["output"], async ({ output }) => {
  const destination = output ? typedPath(output) : join(ROOT, "dist");
  await Deno.mkdir(destination, { recursive: true });
  await inScratchFolder(async (folder) => {
    await stage(folder);
    const npm = Deno.build.os === "windows" ? "npm.cmd" : "npm";
    await run([npm, "pack", "--loglevel=error", "--pack-destination", destination], "Cannot pack the tarball.", {
      cwd: folder,
    });
  });
  return join(destination, `${metadata.name}-${metadata.version}.tgz`);
});
