import { cpSync } from "node:fs";
import { join } from "node:path";
import { parse } from "smol-toml";
import { ROOT } from "../../build/script.ts";

const FIXTURES = join(ROOT, "tests/fixtures/trust");
export const TRUST_GAMES: string[] = ["godot-action", "godot-board", "love", "pygame", "window", "terminal"];

/** One call of a play, after `think` seconds in which the agent does nothing. */
export interface Move {
  think?: number;
  call: string;
  args?: object;
}

export type Replacement = [file: string, text: string, by: string];

/** A game's table: how it is played, and what is then done to its source. */
export interface Trial {
  play: Move[];
  /** What the game prints or shows at the end, if the play has done all that it was meant to. */
  proof: string;
  bugs: Record<string, Replacement>;
  changes: Record<string, Replacement>;
}

export function trialOf(game: string): Trial {
  return parse(Deno.readTextFileSync(join(FIXTURES, `${game}.toml`))) as unknown as Trial;
}

export function copyGame(game: string, folder: string): void {
  cpSync(join(FIXTURES, game), folder, { recursive: true });
}

/** Copies a game's folder with one replacement, whose text must be there exactly once. */
export function copyAltered(source: string, folder: string, [file, text, by]: Replacement): void {
  const parts = Deno.readTextFileSync(join(source, file)).split(text);
  if (parts.length !== 2) throw new Error(`${file} has ${JSON.stringify(text)} ${parts.length - 1} times, not once`);
  cpSync(source, folder, { recursive: true, preserveTimestamps: true });
  Deno.writeTextFileSync(join(folder, file), parts.join(by));
}
