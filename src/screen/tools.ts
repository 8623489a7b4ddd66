import type { EngineSettings, ScreenSettings } from "../manifest/manifest.ts";
import { AllowedKeys } from "./allowed_keys.ts";
import { click } from "./tools/click.ts";
import { close } from "./tools/close.ts";
import { drag } from "./tools/drag.ts";
import { look } from "./tools/look.ts";
import { move } from "./tools/move.ts";
import { play } from "./tools/play.ts";
import { press } from "./tools/press.ts";
import { read } from "./tools/read.ts";
import type { ScreenSpec, ScreenTool } from "./tools/screen_tool.ts";
import { scroll } from "./tools/scroll.ts";
import { type } from "./tools/type.ts";
import { wait } from "./tools/wait.ts";

/** In the order in which they are listed. */
const TOOLS: readonly ScreenTool[] = [look, read, press, type, click, move, drag, scroll, play, close, wait];

/** The tools that `[screen]` adds. */
export function screenTools({ kind, pause = false, keys }: ScreenSettings, engine?: EngineSettings): ScreenSpec[] {
  const settings = { kind, pause, engine: engine?.kind, allowed: new AllowedKeys(keys, kind) };
  return TOOLS.flatMap((tool) => tool(settings) ?? []);
}
