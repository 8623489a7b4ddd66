import type { ActionKind } from "./action.ts";
import { CONSOLE } from "./console.ts";
import { FILE } from "./file.ts";
import { GAME } from "./game.ts";
import { HTTP } from "./http/kind.ts";
import { RCON } from "./rcon/kind.ts";
import { SHELL } from "./shell/kind.ts";
import { STEPS } from "./steps/kind.ts";
import { WEBSOCKET } from "./websocket/kind.ts";

/** Every kind of action, in the order in which messages name them. */
export const ACTION_KINDS: readonly ActionKind[] = [SHELL, HTTP, GAME, CONSOLE, RCON, FILE, WEBSOCKET, STEPS];

/** The kinds whose key an entry has. In a checked manifest there is exactly one. */
export function kindsOf(entry: object): ActionKind[] {
  return ACTION_KINDS.filter(({ key }) => key in entry);
}
