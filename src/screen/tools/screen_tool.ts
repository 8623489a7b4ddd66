// What the screen tools share.
import type { Point } from "../../picture/picture.ts";
import type { ArgumentsOf, WrittenParams } from "../../schema/typed_params.ts";
import { HostError } from "../../service/host_error.ts";
import { type OwnSpec, typedTool } from "../../service/tool.ts";
import type { Chord } from "../../text/key_names.ts";
import type { AllowedKeys } from "../allowed_keys.ts";
import type { Gesture } from "../gesture.ts";
import type { Act, Player } from "../player.ts";

/** What a tool's description and checks depend on. */
export interface ToolSettings {
  kind: "terminal" | "window";
  pause: boolean;
  allowed: AllowedKeys;
}

export type ScreenSpec = OwnSpec<[player: Player]>;

/** A tool for a screen, or nothing where that kind of screen has no use for it. */
export type ScreenTool = (settings: ToolSettings) => ScreenSpec | undefined;

export const READ_ONLY = ["read-only", "observation"];
export const LOOK = {
  type: "boolean",
  default: true,
  description: "False returns at once, without the screen.",
} as const;
export const STYLES = {
  type: "boolean",
  optional: true,
  description:
    "Also list the coloured and highlighted spans, such as a menu's selection, and draw coloured blocks as █.",
} as const;
export const HOLD = { type: "number", minimum: 0, maximum: 600, optional: true } as const;
export const PEEK = {
  type: "boolean",
  optional: true,
  description: "Return the screen from before letting go, for a menu or a map that shows only while held. To choose " +
    "from such a menu, drag.",
} as const;
export const X = { type: "number", description: "Pixels from the left of the whole picture." } as const;
export const Y = { type: "number", description: "Pixels from the top of the whole picture." } as const;
export const PLACE = { x: { ...X, optional: true }, y: { ...Y, optional: true } } as const;
export const WHERE = "a point of the picture that screen/look gives, or without x and y where the pointer is";
export const BUTTON = { type: "string", enum: ["left", "middle", "right"], default: "left" } as const;
export const HOLDING = {
  type: "string",
  optional: true,
  description: `A key or chord to hold meanwhile, such as "Shift".`,
} as const;
export const REGION = { type: "array", items: { type: "integer" }, minItems: 4, maxItems: 4, optional: true } as const;

/** A tool that gives input, and returns the screen. */
interface Input<Params> {
  name: string;
  /** The start of its description. */
  what: string;
  needsPointer?: boolean;
  params: Params;
  /** Checks the arguments before the call waits for its turn, and gives what to do then. */
  prepare(args: ArgumentsOf<Params>): Act;
}

export function inputTool<const Params extends WrittenParams>(
  { kind, pause }: ToolSettings,
  { name, what, needsPointer, params, prepare }: Input<Params>,
): ScreenSpec | undefined {
  if (needsPointer && kind === "terminal") return undefined;
  return typedTool({
    name,
    description: `${what} Returns the screen once it has settled.${pause ? " The paused game runs meanwhile." : ""}`,
    traits: { needsGame: false, isInput: true, recordAs: "screen" },
    params: { ...params as object, look: LOOK, ...kind === "terminal" && { styles: STYLES } },
    run: (args, call, player) => player.input(args, call, prepare(args as ArgumentsOf<Params>)),
  });
}

/** Does something at `x` and `y`, or without them where the pointer is, while the keys of `holding` are down. */
export function atPlace(
  { x, y, ...args }: Partial<Point> & { holding?: string },
  settings: ToolSettings,
  work: (gesture: Gesture) => Promise<void>,
): Act {
  if ((x === undefined) !== (y === undefined)) {
    throw new HostError("bad-arguments", `give both "x" and "y", or neither to stay where the pointer is`);
  }
  const keys = heldKeys(args, settings);
  return async (gesture, frame) => {
    if (x !== undefined) await gesture.moveTo(frame.point({ x, y: y! }));
    await gesture.holding(keys, () => work(gesture));
  };
}

/** The keys of the argument `holding`. */
export function heldKeys({ holding }: { holding?: string }, { allowed }: ToolSettings): Chord {
  return holding === undefined ? [] : allowed.chord(holding, "holding");
}
