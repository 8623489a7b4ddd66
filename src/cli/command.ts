import { parseArgs } from "node:util";
import { advice, nearest } from "../text/suggest.ts";
import { milliseconds } from "../text/units.ts";
import { quote } from "../text/wording.ts";

/** The exit code after Ctrl-C. */
export const INTERRUPTED = 130;

/** The command line is wrong. Exit code 2. */
export class UsageError extends Error {}

export interface Flag {
  /** What the flag's value is called in the help, such as `FILE`. A flag without one is a switch. */
  value?: string;
  help: string;
}

/** A command line, taken apart. */
export class Invocation {
  readonly #flags: Map<string, string | true>;
  /** The words that are not flags. */
  readonly words: string[];
  /** What follows `--`. */
  readonly gameCommand?: string[];
  /** All that followed the command's name, for advice that repeats it. */
  readonly typed: string[];

  constructor(flags: Map<string, string | true>, words: string[], gameCommand: string[] | undefined, typed: string[]) {
    this.#flags = flags;
    this.words = words;
    this.gameCommand = gameCommand;
    this.typed = typed;
  }

  has(flag: string): boolean {
    return this.#flags.has(flag);
  }

  text(flag: string): string | undefined {
    const value = this.#flags.get(flag);
    return value === true ? undefined : value;
  }

  port(flag: string): number | undefined {
    return parsePort(this.text(flag), `--${flag}`);
  }

  wholeNumber(flag: string, least: number): number | undefined {
    const text = this.text(flag);
    if (text === undefined) return undefined;
    if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text)) && Number(text) >= least) return Number(text);
    const range = Number(text) > Number.MAX_SAFE_INTEGER ? `up to ${Number.MAX_SAFE_INTEGER}` : `of ${least} or more`;
    throw new UsageError(`--${flag} must be a whole number ${range}, got ${quote(text)}`);
  }

  /** A time such as `10s`, in milliseconds. A bare number is seconds. */
  duration(flag: string, { mayBeZero = false } = {}): number | undefined {
    const text = this.text(flag);
    if (text === undefined) return undefined;
    const [, amount, unit = "s"] = /^(\d+(?:\.\d+)?)(ms|s|m|h)?$/.exec(text) ?? [];
    if (Number(amount) > 0 || (amount !== undefined && mayBeZero)) return milliseconds(amount + unit);
    const wanted = amount === undefined ? "such as 500ms, 10s or 5m" : "of more than 0";
    throw new UsageError(`--${flag} must be a time ${wanted}, got ${quote(text)}`);
  }

  /** Throws if more than one of the flags is given. */
  atMostOne(...flags: string[]): void {
    const [first, second] = flags.filter((flag) => this.has(flag));
    if (second !== undefined) throw new UsageError(`--${first} and --${second} cannot be used together: choose one`);
  }
}

/** One command. Its file exports it as `command`. */
export interface Command {
  /** What follows the command's name, such as `NAME [key=value…]`. */
  usage: string;
  /** What the help says below the command's summary. */
  details?: string;
  flags: Record<string, Flag>;
  /** The advice for an unknown flag that is like none of `flags`. */
  otherFlags?: string;
  /** How many words it takes besides flags. */
  words: { least: number; most: number };
  /** Whether `-- GAME…` means something to it. */
  takesGame?: boolean;
  examples: string[];
  /** Returns the exit code. */
  run(invocation: Invocation): Promise<number>;
}

export function parsePort(text: string | undefined, source: string): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new UsageError(`${source} must be a port number from 0 to 65535, got ${quote(text)}`);
}

/** Throws a `UsageError` that says what to change. */
export function parseInvocation(command: Command, args: string[]): Invocation {
  const split = args.includes("--") ? args.indexOf("--") : args.length;
  const options = Object.fromEntries(
    Object.entries(command.flags).map(([name, { value }]) => [name, { type: value ? "string" : "boolean" } as const]),
  );
  const { values, positionals: words } = parseArgs({ args: args.slice(0, split), options, strict: false });
  const flags = new Map(Object.entries(values) as [string, string | true][]);
  for (const [name, given] of flags) {
    if (!Object.hasOwn(command.flags, name)) {
      const typed = args.find((arg) => arg.startsWith("-") && arg.includes(name))!.split("=")[0];
      const known = Object.keys(command.flags).map((flag) => `--${flag}`);
      const isNear = nearest(typed, known).length > 0;
      const fix = !isNear && command.otherFlags ? command.otherFlags : advice(typed, known, "remove it", 1);
      throw new UsageError(`Unknown flag ${typed}: ${fix}`);
    }
    const { value } = command.flags[name];
    if (value === undefined && given !== true) throw new UsageError(`--${name} takes no value`);
    if (value !== undefined && (given === true || given === "" || given.startsWith("--"))) {
      throw new UsageError(`--${name} needs a value: write --${name} ${value}`);
    }
  }

  const rest = args.slice(split + 1);
  if (!command.takesGame) words.push(...rest);
  else if (split < args.length && rest.length === 0) throw new UsageError(`Name the game's program after "--"`);
  if (words.length < command.words.least) throw new UsageError(`Too few arguments: expected ${command.usage}`);
  if (words.length > command.words.most) {
    const hint = command.takesGame && command.words.most === 0
      ? `: a manifest goes after --manifest, and a game's command after "--"`
      : `: expected ${command.usage}`;
    throw new UsageError(`Unexpected argument ${quote(words[command.words.most])}${hint}`);
  }
  return new Invocation(flags, words, command.takesGame && rest.length > 0 ? rest : undefined, args);
}
