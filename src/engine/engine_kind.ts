import type { Processes } from "../system/process/processes.ts";

/** A launch of the game, as the manifest has it. */
export interface EngineLaunch {
  argv: string[];
  cwd: string;
  /** The host's variables, with those of `game.env` over them. */
  env: Record<string, string>;
  /** The temporary folder, which has the probe's files by now. */
  folder: string;
  /** `engine.fps`, if it is given. */
  fps?: number;
  processes: Processes;
  /** Tells the person who runs the host. */
  report(text: string): void;
  /** Tells the agent too. */
  warn(text: string): void;
}

/** The launch with the probe in it. */
export interface ProbedLaunch {
  argv: string[];
  /** These win over `game.env`, so a list such as `PYTHONPATH` must keep what the launch has. */
  env?: Record<string, string>;
  /** Whether the game opens no window, and so needs no display. */
  isHeadless?: boolean;
}

/** The host's part of one engine's probe. Each file of `kinds/` exports one as `KIND`. */
export interface EngineKind {
  /** The text of the probe's files and of its adapter, by their paths in the temporary folder. */
  files: Record<string, string>;
  /** Rejects, with what to do, if the probe cannot get into this game. */
  enter(launch: EngineLaunch): Promise<ProbedLaunch>;
  /** What to try if the game runs and its probe never says hello. */
  silenceAdvice: string;
}
