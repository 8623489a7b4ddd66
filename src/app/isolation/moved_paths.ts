// Where a path of a manifest leads once the home is a private one, or the folder a copy.
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { type FileVariables, findVariable } from "../../actions/variables.ts";
import { filledSetting } from "../../manifest/environment.ts";
import type { Manifest } from "../../manifest/manifest.ts";
import { infoAt } from "../../system/files/look_up.ts";
import { isInside } from "../../system/files/paths.ts";
import { literalPattern } from "../../text/pattern.ts";

/** The parts of a home that hold what programs save, rather than what the user has put there. */
const HIDDEN = /^(\.|(AppData|Library|Saved Games|Documents[/\\]My Games)([/\\]|$))/i;
/** A path's start, up to the folder in which an argument comes. */
const FIXED_START = /^(?:(?!\{\{(?!\s*env\.)).)*(?:[/\\]|$)|^/s;
const OPTION = /^(-[\w.-]+=)?(.*)$/s;

interface Move {
  from: string;
  to: string;
  kind: "home" | "part of home" | "game";
}

export class MovedPaths {
  readonly #manifest: Manifest;
  readonly #copy?: string;
  readonly #variables: FileVariables;
  /** The innermost first. */
  readonly #moves: Move[];

  /** `folders` are the private home's, by their variables, and `variables` those that the moved manifest has. */
  constructor(manifest: Manifest, copy: string | undefined, folders: Record<string, string>, variables: FileVariables) {
    [this.#manifest, this.#copy, this.#variables] = [manifest, copy, variables];
    const { folder, game = {} } = manifest;
    const cwd = resolve(folder, filledSetting(game.cwd ?? ".", manifest) ?? ".");
    const homes = Object.entries(folders).flatMap(([name, to]): Move[] => {
      const own = game.env?.[name] && filledSetting(game.env[name], manifest);
      return [findVariable(name, undefined), own].filter((it) => !!it)
        .map((it) => ({ from: resolve(cwd, it!), to, kind: to === folders.HOME ? "home" : "part of home" }));
    });
    const program = filledSetting(game.command![0], manifest) ?? "";
    // A game that is installed in the home goes on writing beside itself.
    const installed = [...game.cwd?.includes("{{") && this.#isOnProfile(game.cwd) ? [] : [cwd]]
      .concat(isAbsolute(program) ? dirname(program) : [])
      .filter((it) => !homes.some(({ from }) => isInside(it, from)));
    this.#moves = [
      ...homes,
      ...[folder, Deno.realPathSync(folder)].map((from): Move => ({ from, to: copy ?? from, kind: "game" })),
      ...installed.map((from): Move => ({
        from,
        to: copy !== undefined && isInside(folder, from) ? join(copy, relative(folder, from)) : from,
        kind: "game",
      })),
    ].sort((a, b) => b.from.length - a.from.length);
  }

  /** A file or folder that the host itself opens, as the moved manifest must write it. */
  path(text: string): string {
    return this.#rewritten(text, ".", (path, start) => {
      const isWhole = isAbsolute(start);
      const isOnProfile = this.#isOnProfile(text);
      return this.#moved(path, ({ from, kind }) => {
        if (kind === "game") return true;
        // The manifest's folder may itself be the home.
        if (from === this.#manifest.folder) return isOnProfile || HIDDEN.test(relative(from, path));
        return isWhole || kind === "part of home" || isInside(this.#manifest.folder, from) ||
          HIDDEN.test(relative(from, path)) &&
            !isInside(join(from, topOf(relative(from, path))), this.#manifest.folder);
      });
    });
  }

  /**
   * A word of a command that runs in `cwd`, which may or may not be a path. A program, or a search path, stays in the
   * real home, as does all that is not in its hidden folders: that is where a game is installed.
   */
  word(text: string, cwd = ".", { isProgram = false } = {}): string {
    const [, option = "", value] = OPTION.exec(text)!;
    const isOnProfile = this.#isOnProfile(value);
    const moved = this.#rewritten(value, cwd, (path, start) => {
      if (!isAbsolute(start) && !(/^\.\.([/\\]|$)/.test(start) && infoAt(path))) return undefined;
      return this.#moved(path, ({ from, to, kind }) => {
        if (kind === "game") return true;
        if (isProgram) return isOnProfile && infoAt(join(to, relative(from, path)))?.isFile === true;
        return isOnProfile || kind === "part of home" || HIDDEN.test(relative(from, path));
      });
    });
    return this.script(option + moved);
  }

  /** Text in which the manifest's folder may be named anywhere. */
  script(text: string): string {
    const { folder } = this.#manifest;
    const isTooGeneral = dirname(folder) === folder;
    if (this.#copy === undefined || isTooGeneral) return text;
    // The copy may lie inside the folder, and must then not be moved again.
    const named = `(?<=^|[\\s"'=:;,(<>])(?:${literalPattern(dirname(dirname(this.#copy)))}|(${
      literalPattern(folder)
    }))`;
    return text.replace(
      new RegExp(`${named}(?=$|[/\\\\\\s"':;,)])`, "g"),
      (whole, real) => real === undefined ? whole : this.#copy!,
    );
  }

  /** Whether it begins with a variable that the profile changes. */
  #isOnProfile(text: string): boolean {
    return this.#variables?.overrides?.has(/^\{\{\s*env\.(\w+)/.exec(text)?.[1] ?? "") === true;
  }

  #moved(path: string, applies: (move: Move) => boolean): string {
    const move = this.#moves.find((it) => isInside(it.from, path) && applies(it));
    return move === undefined ? path : join(move.to, relative(move.from, path));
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

function topOf(way: string): string {
  return way.split(sep)[0];
}
