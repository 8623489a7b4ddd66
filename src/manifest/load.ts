import { basename, dirname, relative, resolve } from "node:path";
import type { FileVariables } from "../actions/variables.ts";
import type { Problem } from "../schema/problem.ts";
import { readSettingsFile } from "../system/files/read_file.ts";
import { messageOf } from "../text/wording.ts";
import { checkManifest } from "./check.ts";
import { withEngineScreen } from "./engine.ts";
import { nearMissFor } from "./find.ts";
import { type FreePorts, withFreePorts } from "./free_ports.ts";
import type { Manifest, ManifestData } from "./manifest.ts";
import { type LocatedProblem, ManifestError } from "./problem.ts";
import { decodeSource, type Source } from "./source.ts";
import { parseToml } from "./toml_source.ts";

/** A manifest, with the means to place what is found wrong with it later. */
export interface LoadedManifest {
  manifest: Manifest;
  /** The file's name for messages. */
  file: string;
  /** The bytes that it was read from. */
  bytes: Uint8Array;
  locate(problems: Problem[]): Promise<LocatedProblem[]>;
  /** For the next load by the same host. */
  ports: FreePorts;
}

/**
 * Reads and checks a manifest. It is the one loader behind `check`, the start and a reload. `gameCommand`, from
 * `-- GAME…`, replaces `game.command`. Throws a `ManifestError` with every problem.
 */
export async function loadManifest(
  location: string,
  gameCommand?: string[],
  ports: FreePorts = new Map(),
): Promise<LoadedManifest> {
  // Left to find the working folder itself, `resolve` loads node:process, which takes 3 ms and 1.5 MB.
  const path = resolve(Deno.cwd(), location);
  const file = displayName(path);
  const bytes = await readBytes(path, file);
  const text = decodeSource(bytes, file);
  if (text.trim() === "") {
    throw new ManifestError(file, [{ line: 1, message: `The file is empty: "gabp-host init" writes a start` }]);
  }
  const source = await parseSource(text, file);
  const locate = async (problems: Problem[]): Promise<LocatedProblem[]> => {
    const lines = await source.lines();
    return problems.map(({ path, message }) => ({ line: lines.lineOf(path), message })).sort((a, b) => a.line - b.line);
  };

  const written = await withFreePorts(source.data, ports);
  const problems = checkManifest(written, gameCommand !== undefined);
  if (problems.length > 0) throw new ManifestError(file, await locate(problems));
  const data = withEngineScreen(written as ManifestData);
  const command = await withFreePorts(gameCommand, ports) as string[] | undefined;
  const game = command === undefined ? data.game : { ...data.game, command };
  const folder = dirname(path);
  const variables = data.env?.file === undefined ? undefined : await readVariables(resolve(folder, data.env.file));
  const added = { ...variables && { variables }, ...ports.size > 0 && { freePorts: [...ports.values()] } };
  return { manifest: { ...data, game, path, folder, ...added }, file, bytes, locate, ports };
}

/** Parses JSON or TOML, by the file's name. */
export async function parseSource(text: string, file: string): Promise<Source> {
  if (!/\.jsonc?(\.txt)?$/i.test(file)) return parseToml(text, file);
  return (await import("./json_source.ts")).parseJson(text, file);
}

/** What is served when there is no file: only what the game's adapter announces. */
export function impliedManifest(gameCommand?: string[]): Manifest {
  if (gameCommand === undefined) return { folder: Deno.cwd() };
  return { folder: Deno.cwd(), game: { command: gameCommand, adapter: true } };
}

/** What clients are told about the game. */
export function appOf({ app, folder }: Manifest): { name: string; version: string } {
  return { name: app?.name ?? (basename(folder) || "game"), version: app?.version ?? "unknown" };
}

/** A file that is not there holds nothing, since the environment may have all that is needed. */
async function readVariables(path: string): Promise<FileVariables> {
  const file = displayName(path);
  let bytes: Uint8Array;
  try {
    bytes = readSettingsFile(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return new Map();
    throw new ManifestError(file, [{ message: `Cannot read the file (${messageOf(error)}): correct env.file` }]);
  }
  return (await import("./env_file.ts")).parseEnvFile(decodeSource(bytes, file), file);
}

/** A path as messages give it: from the working folder, if it lies inside that. */
export function displayName(path: string): string {
  const fromHere = relative(Deno.cwd(), path);
  return fromHere === "" || fromHere.startsWith("..") ? path : fromHere;
}

async function readBytes(path: string, file: string): Promise<Uint8Array> {
  try {
    return readSettingsFile(path);
  } catch (error) {
    const message = error instanceof Deno.errors.NotFound
      ? `There is no such file: ${nearMissFor(path) ?? "check the path"}`
      : (await Deno.stat(path).catch(() => undefined))?.isDirectory
      ? "This is a folder: name the gabp.toml or gabp.json in it"
      : `Cannot read the file (${messageOf(error)})`;
    throw new ManifestError(file, [{ message }]);
  }
}
