import type { GatheredWriter } from "../system/gathered_writer.ts";
import type { Program, TerminalMode } from "../system/process/program.ts";
import { defined } from "../text/json.ts";

/** What an attachment asks of a launch. */
export interface Preparation {
  /** Variables for the game. Those of `game.env` win. */
  env?: Record<string, string>;
  /** Variables that win over `game.env` too. */
  forcedEnv?: Record<string, string>;
  /** In place of `game.command`. */
  argv?: string[];
  /** Libraries for `LD_PRELOAD`, behind those that the user has put there. */
  preload?: string[];
  /** In place of what `game.tty` says. */
  terminal?: TerminalMode;
}

/** Where the game is about to run. */
export interface Surroundings {
  argv: string[];
  cwd: string;
  /** The host's variables, with those of `game.env` over them. */
  env: Record<string, string>;
}

/** Something that goes along with each run of the game, such as its screen, its clock, or the way to the adapter socket. */
export interface Attachment {
  /** Before each launch. If it rejects, the launch fails with that cause. */
  prepare?(surroundings: Surroundings): Promise<Preparation>;
  started?(run: { program: Program; input: GatheredWriter }): void;
  /** Takes the bytes of the game's stdout, or of its terminal. If it gives a promise, no more is read until then. */
  output?(chunk: Uint8Array): Promise<unknown> | undefined;
  /** The lowest rows that the game has drawn, for a message about a game that has printed no lines. */
  lastRows?(): string | undefined;
  /** The error that the game has died of, where that is known. */
  whyEnded?(): string | undefined;
  /** Resolves when the game shows that it is ready. It is asked only where there is no `game.ready`. */
  ready?(): Promise<void>;
  /** The game has been thawed for its stop, and must not be frozen again. */
  stopping?(): void;
  /** After each run, and after a launch that failed. */
  ended?(): void;
}

/** Several attachments as one. Where two ask for different things, the later has its way. */
export function together(all: readonly Attachment[]): Attachment {
  return {
    async prepare(surroundings): Promise<Preparation> {
      const whole: Preparation = {};
      for (const each of all) {
        const { env, preload = [], ...others } = await each.prepare?.(surroundings) ?? {};
        Object.assign(whole, defined(others), {
          env: { ...whole.env, ...env },
          preload: [...whole.preload ?? [], ...preload],
        });
      }
      return whole;
    },
    started: (run) => all.forEach((each) => each.started?.(run)),
    output(chunk): Promise<unknown> | undefined {
      const busy = all.flatMap((each) => each.output?.(chunk) ?? []);
      return busy.length > 0 ? Promise.all(busy) : undefined;
    },
    lastRows: () => all.map((each) => each.lastRows?.()).findLast(Boolean),
    whyEnded: () => all.map((each) => each.whyEnded?.()).findLast(Boolean),
    ready: all.some((each) => each.ready)
      ? async () => void await Promise.all(all.map((each) => each.ready?.()))
      : undefined,
    stopping: () => all.forEach((each) => each.stopping?.()),
    ended: () => all.forEach((each) => each.ended?.()),
  };
}
