import { cpSync } from "node:fs";
import { join } from "node:path";
import { parse } from "smol-toml";
import { ROOT } from "../../build/script.ts";

const FIXTURES = join(ROOT, "tests/fixtures/explore");
export const EXPLORE_GAMES: string[] = ["godot", "love", "pygame", "window"];
/** The depth from which a fault counts as deep. */
export const DEEP = 4;

/** A fault that one replacement of text puts into a correct game. */
export interface Planted {
  name: string;
  /** The fewest inputs that lead to it. */
  depth: number;
  file: string;
  old: string;
  new: string;
  /** A pattern for the host's words about it. */
  sign: string;
}

export interface Table {
  /** For `gabp-host explore`. */
  args?: string[];
  /** For the manifest. */
  explore?: string;
  faults: Planted[];
}

export function tableOf(game: string): Table {
  return parse(Deno.readTextFileSync(join(FIXTURES, `${game}.toml`))) as unknown as Table;
}

/** Writes the game into a folder, over what is there, with these faults and no others. */
export function plant(game: string, folder: string, faults: Planted[]): void {
  cpSync(join(FIXTURES, game), folder, { recursive: true, dereference: true });
  Deno.writeTextFileSync(join(folder, "gabp.toml"), `\n${tableOf(game).explore ?? ""}`, { append: true });
  for (const fault of faults) {
    const parts = Deno.readTextFileSync(join(folder, fault.file)).split(fault.old);
    if (parts.length !== 2) throw new Error(`${fault.file} has the text of "${fault.name}" ${parts.length - 1} times`);
    Deno.writeTextFileSync(join(folder, fault.file), parts.join(fault.new));
  }
}
