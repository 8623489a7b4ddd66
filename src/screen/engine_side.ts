import type { Call } from "../service/call.ts";
import type { JsonObject } from "../text/json.ts";
import type { Screen } from "./screen.ts";
import type { ScreenSpec } from "./tools/screen_tool.ts";

/** What an engine brings to the screen's tools. */
export interface EngineSide {
  readonly screen: Screen;
  /** Its own tools, whose input takes turns with theirs. */
  tools(): ScreenSpec[];
  /** `frame` and `watch`, for the result of an input or a wait. */
  standing(call: Call): Promise<JsonObject>;
}
