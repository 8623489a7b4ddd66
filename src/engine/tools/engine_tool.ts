// What an engine tool is, and what they share.
import type { EngineSettings } from "../../manifest/manifest.ts";
import type { AllowedKeys } from "../../screen/allowed_keys.ts";
import type { Player } from "../../screen/player.ts";
import type { Call } from "../../service/call.ts";
import type { OwnSpec } from "../../service/tool.ts";
import type { JsonObject } from "../../text/json.ts";
import type { EngineScreen } from "../engine_screen.ts";
import type { FrameClock } from "../frame_clock.ts";
import type { Inspector } from "../inspector.ts";

export interface EngineAccess {
  clock: FrameClock;
  screen: EngineScreen;
  inspector(call: Call): Promise<Inspector>;
  /** Whether this run of the game was launched with `engine.edit`. */
  isEditable: boolean;
  /** `frame` and `watch`. */
  standing(call: Call): Promise<JsonObject>;
}

export type EngineSpec = OwnSpec<[use: { engine: EngineAccess; player: Player }]>;
export type EngineTool = (settings: EngineSettings & { allowed: AllowedKeys }) => EngineSpec;

export const PATH = { type: "string", minLength: 1, maxLength: 1000 } as const;

/** How a path is written, for a description. */
export const PATH_FORMS: Record<EngineSettings["kind"], string> = {
  godot: `A node from the root, then ":" and properties: "Main/Player:position.x".`,
  love: `Names joined by dots, from a global, a module or a local of the game: "player.x", "enemies.1".`,
  pygame: `Names joined by dots, from a global, a module or a local of the game: "player.rect.x", "enemies.0".`,
};
