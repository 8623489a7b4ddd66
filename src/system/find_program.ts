import { resolve } from "node:path";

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
  const listed = searchPath.split(isWindows ? ";" : ":").filter((entry) => entry !== "");
  const folders = isPath ? [""] : isWindows ? ["", ...listed] : [...listed, ...GAME_FOLDERS];
  const endings = isWindows ? [".exe", ".com", ".bat", ".cmd", ""] : [""];
  for (const entry of folders) {
    for (const ending of endings) {
      const file = resolve(folder, entry, name + ending);
      if (isProgram(file, !isWindows && !isPath)) return file;
    }
  }
}

/** Why `findProgram` found nothing, and what to do. */
export function missingProgram(name: string, folder: string): string {
  const quoted = JSON.stringify(name);
  if (/[/\\]/.test(name)) return `the program ${quoted} does not exist in ${folder}`;
  if (isProgram(resolve(folder, name), false)) {
    return `the program ${quoted} is not on the PATH: write "./${name}" for the one in ${folder}`;
  }
  if (/\s/.test(name)) return `the program ${quoted} was not found: give each argument as a string of its own`;
  return `the program ${quoted} was not found: install it, or give its full path`;
}

function isProgram(file: string, mustBeExecutable: boolean): boolean {
  try {
    const { isFile, mode } = Deno.statSync(file);
    return isFile && (!mustBeExecutable || ((mode ?? 0o111) & 0o111) !== 0);
  } catch {
    return false;
  }
}
