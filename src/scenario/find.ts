import { basename, dirname, join, resolve } from "node:path";
import { findManifest } from "../manifest/find.ts";
import { displayName } from "../manifest/load.ts";
import { ManifestError } from "../manifest/problem.ts";
import { nearest } from "../text/suggest.ts";
import { messageOf, quote } from "../text/wording.ts";

const SCENARIO_NAME = /\.test\.(toml|json)$/i;
/** What may have been meant as a scenario: `a_test.toml`, `a.tests.toml`, `a.test.toml.txt`. */
const NEAR_MISS = /(^|[._-])tests?([._-].*)?\.(toml|json|ya?ml)(\.txt)?$/i;

export interface FoundScenario {
  path: string;
  /** The nearest one in the file's folder or above it, up to where the search began. */
  manifest?: string;
}

/** The scenarios that files and folders name, each once. Throws a `ManifestError` for a place that has none. */
export function findScenarios(places: readonly string[]): FoundScenario[] {
  const found = places.map((place) => resolve(place)).flatMap((place) => {
    const isFolder = isFolderAt(place);
    const outer = manifestAround(isFolder ? place : dirname(place));
    if (!isFolder) return [{ path: place, manifest: outer }];
    const files = filesUnder(place, outer);
    const scenarios = files.filter(({ path }) => SCENARIO_NAME.test(path));
    if (scenarios.length > 0) return scenarios;
    const nearMiss = files.find(({ path }) => NEAR_MISS.test(basename(path)));
    const fix = nearMiss === undefined
      ? `write one, or record one with "gabp-host record FILE"`
      : `if ${displayName(nearMiss.path)} is one, rename it`;
    throw new ManifestError(displayName(place), [{ message: `There is no *.test.toml or *.test.json here: ${fix}` }]);
  });
  return [...new Map(found.map((each) => [each.path, each])).values()];
}

/** Those under a folder, which may be none. */
export function scenariosUnder(folder: string): FoundScenario[] {
  return filesUnder(folder, undefined).filter(({ path }) => SCENARIO_NAME.test(path));
}

function isFolderAt(path: string): boolean {
  try {
    return Deno.statSync(path).isDirectory;
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) {
      throw new ManifestError(displayName(path), [{ message: `Cannot read it (${messageOf(error)})` }]);
    }
    const [meant] = nearest(basename(path), entriesOf(dirname(path)).map(({ name }) => name), 1);
    const fix = meant === undefined ? "check the path" : `did you mean ${quote(meant)}?`;
    throw new ManifestError(displayName(path), [{ message: `There is no such file or folder: ${fix}` }]);
  }
}

/** It looks no higher than the working folder, so that a stranger's file further up is never run. */
function manifestAround(folder: string): string | undefined {
  const above = [folder];
  while (above.at(-1) !== Deno.cwd() && dirname(above.at(-1)!) !== above.at(-1)) above.push(dirname(above.at(-1)!));
  return findManifest(above.at(-1) === Deno.cwd() ? above : [folder]) ?? findManifest();
}

/** Hidden folders, packages and links to folders are left out. */
function filesUnder(folder: string, outer: string | undefined): FoundScenario[] {
  const manifest = findManifest([folder]) ?? outer;
  return entriesOf(folder).filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .sort((a, b) => a.name < b.name ? -1 : 1)
    .flatMap(({ name, isDirectory }) =>
      isDirectory ? filesUnder(join(folder, name), manifest) : [{ path: join(folder, name), manifest }]
    );
}

/** A game's folder may hold some that only its own user can read. */
function entriesOf(folder: string): Deno.DirEntry[] {
  try {
    return [...Deno.readDirSync(folder)];
  } catch {
    return [];
  }
}
