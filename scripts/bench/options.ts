import { parseArgs } from "node:util";
import { messageOf } from "../../src/text/wording.ts";

export const FLAGS = "[--rounds N] [--count N] [--games NAME,NAME] [--keep FOLDER]";

export interface Options {
  parts: string[];
  /** Of each comparison, after the one that warms up. */
  rounds: number;
  /** How often `trust` replays a recording, and `engine` repeats a run. */
  count: number;
  /** The games of `trust`, `engine` and `explore`. Default: all. */
  games?: string[];
  /** Where `trust` leaves its recordings and its misses, and `explore` its scenarios. */
  keep?: string;
}

function readOptions(args: string[]): Options {
  const text = { type: "string" } as const;
  const flags = { rounds: text, count: text, games: text, keep: text };
  const { values, positionals } = parseArgs({ args, options: flags, allowPositionals: true });
  const whole = (name: "rounds" | "count", usual: number): number => {
    if (!/^[1-9]\d*$/.test(values[name] ?? "1")) throw new Error(`--${name} takes a whole number from 1`);
    return Number(values[name] ?? usual);
  };
  const [rounds, count] = [whole("rounds", 9), whole("count", 20)];
  return { parts: positionals, rounds, count, games: values.games?.split(","), keep: values.keep };
}

export const OPTIONS: Options = ((): Options => {
  try {
    return readOptions(Deno.args);
  } catch (error) {
    console.error(`${messageOf(error)}\nThe flags are ${FLAGS}`);
    Deno.exit(2);
  }
})();

/** Those of a part's games that `--games` names. */
export function chosenOf(names: string[]): string[] {
  return names.filter((name) => OPTIONS.games?.includes(name) ?? true);
}
