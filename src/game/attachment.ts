import type { GatheredWriter } from "../system/gathered_writer.ts";
import type { Program, TerminalMode } from "../system/process/program.ts";

/** What an attachment asks of a launch. */
export interface Preparation {
  /** Variables for the game. Those of `game.env` win. */
  env?: Record<string, string>;
  /** In place of what `game.tty` says. */
  terminal?: TerminalMode;
  /** False where the game's stdout is not to be read as lines. */
  lines?: boolean;
}

/** Something that goes along with each run of the game, such as its screen. */
export interface Attachment {
  /** Before each launch. If it rejects, the launch fails with that cause. */
  prepare(): Promise<Preparation>;
  started?(run: { program: Program; input: GatheredWriter }): void;
  /** Takes the bytes of the game's stdout, or of its terminal. */
  output?(chunk: Uint8Array): void;
  /** The lowest rows that the game has drawn, for a message about a game that has printed no lines. */
  lastRows?(): string | undefined;
  /** Resolves when the game shows that it is ready. It is asked only where there is no `game.ready`. */
  ready?(): Promise<void>;
  /** The game has been thawed for its stop, and must not be frozen again. */
  stopping?(): void;
  /** After each run, and after a launch that failed. */
  ended?(): void;
}
