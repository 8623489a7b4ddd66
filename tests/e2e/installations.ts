// Each way to install gabp-host, done as docs/install.md says, into a temporary folder.
import assert from "node:assert/strict";
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Folder } from "../support/folder.ts";
import { ROOT } from "../support/paths.ts";

async function run(cwd: string, program: string, ...args: string[]) {
  const { success, stdout, stderr } = await new Deno.Command(program, { args, cwd }).output();
  const decoder = new TextDecoder();
  assert.ok(success, `${program} ${args.join(" ")} failed:\n${decoder.decode(stderr)}`);
  return decoder.decode(stdout).trim();
}

/** A copy of the work tree, so that what is tested does not depend on what has been committed. */
function checkout(folder: Folder) {
  const path = folder.file("checkout");
  for (const name of readdirSync(ROOT).filter((name) => ![".git", "dist", "node_modules"].includes(name))) {
    cpSync(join(ROOT, name), join(path, name), { recursive: true, verbatimSymlinks: true });
  }
  return path;
}

export function tarball(folder: Folder) {
  return run(ROOT, Deno.execPath(), "task", "--quiet", "package", "--output", folder.file("packed"));
}

export async function gitUrl(folder: Folder) {
  const path = checkout(folder);
  const settings = ["user.name=test", "user.email=test@example.invalid", "commit.gpgSign=false"];
  await run(path, "git", "init", "--quiet");
  await run(path, "git", "add", ".");
  await run(path, "git", ...settings.flatMap((it) => ["-c", it]), "commit", "--quiet", "--no-verify", "-m", "All");
  return `git+${pathToFileURL(path)}`;
}

/** Each of these returns the path of the command. */
export async function denoInstall(folder: Folder) {
  const flags = ["--global", "-A", "--config", "deno.json", "--name", "gabp-host", "--root", folder.file("deno")];
  await run(checkout(folder), Deno.execPath(), "install", ...flags, "main.ts");
  return folder.file("deno/bin/gabp-host");
}

export async function npmInstallGlobal(folder: Folder, source: string, ...flags: string[]) {
  await npmInstall(folder, folder.path, "--global", "--prefix", folder.file("my prefix"), ...flags, source);
  return folder.file("my prefix/bin/gabp-host");
}

/** Into a project whose own settings would stop Deno, if Deno read them. */
export async function npmInstallLocal(folder: Folder, source: string, ...flags: string[]) {
  folder.write("my project/package.json", `{ "private": true, "type": "commonjs" }`);
  folder.write("my project/deno.json", "{ not json");
  await npmInstall(folder, folder.file("my project"), ...flags, source);
  return folder.file("my project/node_modules/.bin/gabp-host");
}

async function npmInstall(folder: Folder, cwd: string, ...args: string[]) {
  await run(cwd, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...args);
  // An installation must not lean on where it came from.
  for (const name of ["checkout", "packed"]) await Deno.remove(folder.file(name), { recursive: true }).catch(() => {});
}
