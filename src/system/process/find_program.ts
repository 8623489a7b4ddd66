import { basename, dirname, join, resolve } from "node:path";
import { namesIn } from "../files/look_up.ts";

// Debian and its relatives keep games here, and leave these folders out of root's and services' PATH.
const GAME_FOLDERS = ["/usr/local/games", "/usr/games"];

/** The file that a command's first word names: a path from `folder`, or a name on the search path. */
export function findProgram(
  name: string,
  folder: string,
  searchPath: string = Deno.env.get("PATH") ?? "",
  os: typeof Deno.build.os = Deno.build.os,
): string | undefined {
  const isWindows = os === "windows";
  const isPath = name.includes("/") || (isWindows && name.includes("\\"));
  const listed = (isWindows ? searchPath.replaceAll('"', "").split(";") : searchPath.split(":")).filter(Boolean);
  const folders = isPath ? [""] : isWindows ? ["", ...listed] : [...listed, ...GAME_FOLDERS];
  const endings = isWindows ? [".exe", ".com", ".bat", ".cmd", ""] : [""];
  for (const entry of folders) {
    for (const ending of endings) {
      const file = resolve(folder, entry, name + ending);
      if (isProgram(file, !isWindows && !isPath, isWindows)) return file;
    }
  }
  if (os === "darwin" && /\.app\/?$/i.test(name)) return programOfBundle(resolve(folder, name));
}

/** Why `findProgram` found nothing, and what to do. */
export function missingProgram(name: string, folder: string): string {
  const quoted = JSON.stringify(name);
  if (namesIn(resolve(folder, name)).length > 0 && /[/\\]/.test(name)) {
    return `the program ${quoted} is a folder: name the program in it`;
  }
  if (/[/\\]/.test(name)) return `the program ${quoted} does not exist in ${folder}`;
  if (isProgram(resolve(folder, name), false)) {
    return `the program ${quoted} is not on the PATH: write "./${name}" for the one in ${folder}`;
  }
  if (/\s/.test(name)) return `the program ${quoted} was not found: give each argument as a string of its own`;
  return `the program ${quoted} was not found: install it, or give its full path`;
}

function isProgram(file: string, mustBeExecutable: boolean, isWindows = false): boolean {
  try {
    const { isFile, mode } = Deno.statSync(file);
    return isFile && (!mustBeExecutable || ((mode ?? 0o111) & 0o111) !== 0);
  } catch (error) {
    // A program of the Microsoft Store is an alias, which can be listed and started, but not looked at.
    if (!isWindows || error instanceof Deno.errors.NotFound || !/\.exe$/i.test(file)) return false;
    return namesIn(dirname(file)).some((name) => name.toLowerCase() === basename(file).toLowerCase());
  }
}

/** The program that macOS runs for `Game.app`. */
function programOfBundle(bundle: string): string | undefined {
  const folder = join(bundle, "Contents", "MacOS");
  const names = namesIn(folder).filter((name) => isProgram(join(folder, name), true));
  const declared = declaredProgram(join(bundle, "Contents", "Info.plist"));
  const name = [declared, basename(bundle).slice(0, -".app".length)].find((it) => names.includes(it!)) ??
    (names.length === 1 ? names[0] : undefined);
  return name && join(folder, name);
}

function declaredProgram(plist: string): string | undefined {
  try {
    const text = Deno.readTextFileSync(plist);
    if (text.startsWith("bplist")) {
      const args = ["-extract", "CFBundleExecutable", "raw", "-o", "-", plist];
      return new TextDecoder().decode(new Deno.Command("/usr/bin/plutil", { args }).outputSync().stdout).trim();
    }
    return /<key>CFBundleExecutable<\/key>\s*<string>([^<]*)</.exec(text)?.[1].replaceAll("&amp;", "&");
  } catch {
    return undefined;
  }
}
