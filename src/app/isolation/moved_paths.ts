// Where a path of a manifest leads once the home is a private one, or the folder a copy. docs/profiles.md has the table.
import { tmpdir } from "node:os";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { type FileVariables, findVariable } from "../../actions/variables.ts";
import { filledSetting } from "../../manifest/environment.ts";
import type { Manifest } from "../../manifest/manifest.ts";
import { infoAt } from "../../system/files/look_up.ts";
import { isInside } from "../../system/files/paths.ts";
import { literalPattern } from "../../text/pattern.ts";

/** The parts of a home that hold what programs save, rather than what the user has put there. */
const SAVED_DATA = /^(\.|(AppData|Library|Saved Games|Documents[/\\]My Games)([/\\]|$))/i;
/** What an interpreter or an engine is given to run. */
const CODE = /\.(py|lua|[cm]?[jt]s|sh|ps1|bat|cmd|jar|exe|dll|so|love|pck|gd)$/i;
/** A path's start, up to the folder in which an argument comes. */
const FIXED_START = /^(?:(?!\{\{(?!\s*env\.)).)*(?:[/\\]|$)|^/s;
const OPTION = /^(-[\w.-]+=)?(.*)$/s;

/** One of the user's folders, and its private counterpart. */
interface HomeFolder {
  from: string;
  to: string;
  /** False for one such as `XDG_DATA_HOME`, all of which is saved data. */
  isWholeHome: boolean;
}

export class MovedPaths {
  readonly #manifest: Manifest;
  readonly #copy?: string;
  readonly #variables: FileVariables;
  /** The innermost first. */
  readonly #homes: HomeFolder[];
  /** Folders that a program does not find by way of its home, though they may be in it. */
  readonly #fixed: string[];

  /** `folders` are the private home's, by their variables, and `variables` those that the moved manifest has. */
  constructor(manifest: Manifest, copy: string | undefined, folders: Record<string, string>, variables: FileVariables) {
    [this.#manifest, this.#copy, this.#variables] = [manifest, copy, variables];
    const { folder, game = {} } = manifest;
    const filled = (text = ""): string => filledSetting(text, manifest) ?? "";
    const cwd = resolve(folder, filled(game.cwd));
    this.#homes = Object.entries(folders).flatMap(([name, to]) =>
      [findVariable(name, undefined) ?? "", filled(game.env?.[name])].filter((it) => it !== "")
        .map((it) => ({ from: resolve(cwd, it), to, isWholeHome: to === folders.HOME }))
    ).sort((a, b) => b.from.length - a.from.length);
    const programs = game.command!.filter((it, at) => at === 0 || CODE.test(it)).map(filled).filter(isAbsolute);
    this.#fixed = [folder, tmpdir(), ...this.#isOnProfile(game.cwd ?? "") ? [] : [cwd], ...programs.map(dirname)];
  }

  /** A file that the host itself opens, as the moved manifest must write it. */
  path(text: string): string {
    const { folder } = this.#manifest;
    return this.#rewritten(text, ".", (path, start) =>
      this.#moved(path, text, (home) => {
        if (home.from === folder) return isSavedData(home, path);
        return isAbsolute(start) || isInside(folder, home.from) || isSavedData(home, path);
      }));
  }

  /** A word of a command that runs in `cwd`, which may or may not be a path. */
  word(text: string, cwd = ".", { isProgram = false } = {}): string {
    const [, option = "", value] = OPTION.exec(text)!;
    const moved = this.#rewritten(value, cwd, (path, start) => {
      if (!isAbsolute(start) && !(/^\.\.([/\\]|$)/.test(start) && infoAt(path))) return undefined;
      const onProfile = this.#moved(path, value, (home) => isSavedData(home, path));
      if (!isProgram && !CODE.test(value)) return onProfile;
      // An empty home has no programs, but one that was copied from a folder may.
      return this.#isOnProfile(value) && infoAt(onProfile)?.isFile ? onProfile : this.#inCopy(path);
    });
    return this.script(option + moved);
  }

  /** Text in which the manifest's folder may be named anywhere. */
  script(text: string): string {
    const [{ folder }, copy] = [this.#manifest, this.#copy];
    if (copy === undefined || dirname(folder) === folder) return text;
    // The scratch folder may lie inside the manifest's, and must then not be moved again.
    const named = `(?:${literalPattern(dirname(dirname(copy)))}|(${literalPattern(folder)}))`;
    const pattern = new RegExp(`(?<=^|[\\s"'=:;,(<>])${named}(?=$|[/\\\\\\s"':;,)])`, "g");
    return text.replace(pattern, (whole, real) => real === undefined ? whole : copy);
  }

  /** `goesThrough` says whether a path that names no variable of the profile is one that a program finds by that home. */
  #moved(path: string, written: string, goesThrough: (home: HomeFolder) => boolean): string {
    const isOnProfile = this.#isOnProfile(written);
    const home = this.#homes.find((home) => {
      if (!isInside(home.from, path)) return false;
      const isIn = (it: string): boolean => isInside(it, path) && !isInside(it, home.from);
      // Where in doubt, a missing file is better than the user's own, on which a test would pass.
      if (isOnProfile) return isSavedData(home, path) || !isIn(this.#manifest.folder);
      return goesThrough(home) && !this.#fixed.some(isIn);
    });
    return home === undefined ? this.#inCopy(path) : join(home.to, relative(home.from, path));
  }

  #inCopy(path: string): string {
    const { folder } = this.#manifest;
    const top = [folder, Deno.realPathSync(folder)].find((it) => isInside(it, path));
    return top === undefined || this.#copy === undefined ? path : join(this.#copy, relative(top, path));
  }

  /** Whether it begins with a variable that the profile changes. */
  #isOnProfile(text: string): boolean {
    return this.#variables?.overrides?.has(/^\{\{\s*env\.(\w+)/.exec(text)?.[1] ?? "") === true;
  }

  /** The text with its start replaced by where `move` says that it leads, unless it would lead there anyway. */
  #rewritten(text: string, cwd: string, move: (path: string, start: string) => string | undefined): string {
    const { folder } = this.#manifest;
    const written = FIXED_START.exec(text)![0];
    const [before, after] = [this.#manifest, { variables: this.#variables }].map((it) => filledSetting(written, it));
    const from = filledSetting(cwd, this.#manifest);
    if (!before || !after || from === undefined) return text;
    const wanted = move(resolve(folder, from, before), before);
    if (wanted === undefined || wanted === resolve(this.#copy ?? folder, from, after)) return text;
    return wanted + (/[/\\]$/.test(written) ? sep : "") + text.slice(written.length);
  }
}

function isSavedData({ from, isWholeHome }: HomeFolder, path: string): boolean {
  return !isWholeHome || SAVED_DATA.test(relative(from, path));
}
