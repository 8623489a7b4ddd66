import type { Arguments, Call } from "../host/call.ts";
import type { Captured, GameControl } from "../host/game_control.ts";
import type { Limits } from "../host/limits.ts";
import type { Manifest } from "../manifest/manifest.ts";
import type { Processes } from "../system/processes.ts";
import type { RconConnection } from "./rcon/connection.ts";

/** The bytes that an action yields, with their type where the source names one. */
export interface Output extends Captured {
  mimeType?: string;
}

/** The interface of every action but `game`: prepared once, then run with valid arguments. */
export type Producer = (args: Arguments, call: Call, capacity: number) => Promise<Output>;

/** What actions work with. */
export interface ActionContext {
  manifest: Manifest;
  limits: Limits;
  game: GameControl;
  processes: Processes;
  /** How many shell actions are running. It outlives a reload. */
  running: { shells: number };
  rcon?: RconConnection;
  /** Takes secrets out of text. It is applied before a text is cut, so that no half of a secret is left. */
  redact(text: string): string;
}

const EXCERPT_LENGTH = 1000;

/** The start or the end of some output, to quote in an error. */
export function excerpt(text: string, context: ActionContext, side: "start" | "end" = "start"): string {
  const safe = context.redact(text).trim();
  if (safe.length <= EXCERPT_LENGTH) return JSON.stringify(safe);
  const part = side === "start" ? `${safe.slice(0, EXCERPT_LENGTH)}…` : `…${safe.slice(-EXCERPT_LENGTH)}`;
  return JSON.stringify(part.toWellFormed());
}
