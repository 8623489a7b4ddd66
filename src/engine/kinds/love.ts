import { join } from "node:path";
import { writeNewFile } from "../../system/files/new_file.ts";
import { findProgram } from "../../system/process/find_program.ts";
import type { EngineKind, EngineLaunch, ProbedLaunch } from "../engine_kind.ts";
import { LOVE_FILES } from "./love_files.ts";

/** `love`, `lovec.exe`, `love-11.5-x86_64.AppImage`, `love.app`, and the Flatpak. */
const LOVE_PROGRAM = /(^|[/\\])(lovec?([-_]?\d[\w.-]*)?(\.exe|\.AppImage|\.app\/?)?|org\.love2d\.love2d)$/i;
const ZIP_END = { signature: "PK\x05\x06", bytes: 22 };

export const KIND: EngineKind = {
  files: LOVE_FILES,
  enter,
  silenceAdvice: 'Start the game with LÖVE 11 itself, as in command = ["love", "game.love"]. A launcher script works ' +
    'only if it finds "love" on the PATH. For a fused executable, write ["love", "--fused", "game.exe"].',
};

/** LÖVE takes the first `--game`, which is the probe's folder. The probe then boots it again without those two words. */
async function enter(launch: EngineLaunch): Promise<ProbedLaunch> {
  const { argv, cwd, folder } = launch;
  const pathName = Object.keys(launch.env).findLast((name) => name.toUpperCase() === "PATH") ?? "PATH";
  const searchPath = launch.env[pathName] ?? "";
  const program = findProgram(argv[0], cwd, searchPath);
  if (program !== undefined && await isFused(program)) {
    throw new Error(
      `${argv[0]} is LÖVE fused with a game, which lets no probe in. Install LÖVE 11, and write ` +
        `command = ["love", "--fused", ${JSON.stringify(program)}]`,
    );
  }
  const at = argv.findIndex((word) => LOVE_PROGRAM.test(word));
  if (at >= 0) return { argv: argv.toSpliced(at + 1, 0, "--game", folder) };
  const standIns = await writeStandIns(folder, findProgram("love", cwd, searchPath));
  return { argv, env: { [pathName]: standIns + (Deno.build.os === "windows" ? ";" : ":") + searchPath } };
}

/** A fused executable ends with the game's zip file. */
async function isFused(program: string): Promise<boolean> {
  let file: Deno.FsFile | undefined;
  try {
    file = await Deno.open(program);
    await file.seek(-ZIP_END.bytes, Deno.SeekMode.End);
    const end = new Uint8Array(ZIP_END.signature.length);
    await file.read(end);
    return String.fromCharCode(...end) === ZIP_END.signature && !/\.(love|zip|pyz|jar)$/i.test(program);
  } catch {
    return false;
  } finally {
    file?.close();
  }
}

/** Writes the `love` that a launcher script is to find first, and gives its folder. */
async function writeStandIns(folder: string, love: string | undefined): Promise<string> {
  const standIns = join(folder, "bin");
  await Deno.mkdir(standIns, { recursive: true });
  if (love === undefined) return standIns;
  if (Deno.build.os === "windows") {
    const quote = (word: string) => `"${word.replaceAll("%", "%%")}"`;
    writeNewFile(join(standIns, "love.cmd"), `@${quote(love)} --game "%~dp0.." %*\r\n`);
  } else {
    const quote = (word: string) => `'${word.replaceAll("'", `'\\''`)}'`;
    const script = `#!/bin/sh\n[ "$1" = --version ] || set -- --game ${quote(folder)} "$@"\nexec ${quote(love)} "$@"\n`;
    writeNewFile(join(standIns, "love"), script, 0o700);
  }
  return standIns;
}
