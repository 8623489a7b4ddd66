import type { Point } from "../picture/picture.ts";
import { type JsonSchema, type Params, paramsSchema } from "../schema/json_schema.ts";
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import type { ToolSpec } from "../service/tool.ts";
import type { Chord } from "../text/key_names.ts";
import type { AllowedKeys } from "./allowed_keys.ts";
import type { InputOptions, Player, WaitOptions } from "./player.ts";
import type { Button } from "./screen.ts";

/** What the tools' descriptions and checks depend on. */
export interface ToolSettings {
  kind: "terminal" | "window";
  pause: boolean;
  keys: AllowedKeys;
}

/** Every argument of an input tool. Each tool's schema says which it has. */
interface InputArguments extends InputOptions, Partial<Point> {
  keys: string | string[];
  text: string;
  hold?: number;
  holding?: string;
  button: Button;
  count: number;
  relative: boolean;
  to: [number, number];
  by: number;
}

const READ_ONLY = ["read-only", "observation"];
const LOOK = { type: "boolean", default: true, description: "False returns at once, without the screen." };
const STYLES = {
  type: "boolean",
  optional: true,
  description:
    "Also list the coloured and highlighted spans, such as a menu's selection, and draw coloured blocks as █.",
};
const HOLD = { type: "number", minimum: 0, maximum: 600, optional: true };
const PEEK = {
  type: "boolean",
  optional: true,
  description: "Return the screen from before letting go, for a menu or a map that shows only while held. To choose " +
    "from such a menu, drag.",
};
const X = { type: "number", description: "Pixels from the left of the whole picture." };
const Y = { type: "number", description: "Pixels from the top of the whole picture." };
const PLACE = { x: { ...X, optional: true }, y: { ...Y, optional: true } };
const BUTTON = { type: "string", enum: ["left", "middle", "right"], default: "left" };
const HOLDING = { type: "string", optional: true, description: `A key or chord to hold meanwhile, such as "Shift".` };

/** The tools that `[screen]` adds. */
export function screenTools(player: Player, settings: ToolSettings): ToolSpec[] {
  return [
    lookTool(player, settings),
    ...keyboardTools(player, settings),
    ...settings.kind === "window" ? pointerTools(player, settings) : [],
    waitTool(player, settings),
  ];
}

function lookTool(player: Player, { kind, pause }: ToolSettings): ToolSpec {
  const [what, region] = kind === "window"
    ? [
      "See the game's window as a picture. All screen tools count x and y in pixels of this whole picture.",
      "Only this part, [x, y, width, height], in full detail: for small text. Clicks still count in the whole picture.",
    ]
    : [
      "Read the game's terminal as a person sees it: its rows as text, and the cursor's column and row, from 0.",
      "Only this part, [x, y, width, height], in columns and rows.",
    ];
  const pace = pause ? "The game is paused between your calls, so take your time." : "";
  return {
    name: "screen/look",
    description: `${what} Start here. The input tools return the screen too, so no look is needed after them. ${pace}`
      .trim(),
    tags: READ_ONLY,
    inputSchema: paramsSchema({
      region: { ...numbers("integer", 4), optional: true, description: region },
      ...kind === "terminal" && { styles: STYLES },
    }),
    run: (args, call) => player.look(args, call),
  };
}

function keyboardTools(player: Player, settings: ToolSettings): ToolSpec[] {
  const { kind, keys: allowed } = settings;
  const only = allowed.list === undefined ? "" : ` The only keys allowed: ${allowed.list}.`;
  return [
    inputTool("screen/press", `Press keys, one after another.${only}`, settings, {
      keys: {
        type: ["array", "string"],
        items: { type: "string" },
        minItems: 1,
        maxItems: 1000,
        description:
          `A list such as ["ArrowDown", "Enter"]. Each is a character ("a", "A", "?"), a name ("Space", "Escape", ` +
          `"Tab", "Backspace", "PageUp", "F1", "Numpad8"), or keys to press together ("Control+s"${
            kind === "window" ? `, "w+a"` : ""
          }).`,
      },
      hold: { ...HOLD, description: "Seconds to hold each key, to walk or turn in a real-time game. Default: a tap." },
      ...kind === "window" && { peek: PEEK },
    }, (args, call) => {
      const chords = keyList(args.keys).map((text) => allowed.chord(text, "keys"));
      return player.input(args, call, (gesture) => gesture.press(chords, (args.hold ?? 0) * 1000));
    }),
    inputTool("screen/type", "Type text, such as a name or a command. For other keys use screen/press.", settings, {
      text: { type: "string", maxLength: 10_000, description: "Any Unicode text. A line break presses Enter." },
    }, (args, call) => {
      const text = allowed.text(args.text);
      return player.input(args, call, (gesture) => gesture.type(text));
    }),
  ];
}

function pointerTools(player: Player, settings: ToolSettings): ToolSpec[] {
  const held = ({ holding }: InputArguments): Chord =>
    holding === undefined ? [] : settings.keys.chord(holding, "holding");
  const where = "a point of the picture that screen/look gives, or without x and y where the pointer is";
  return [
    inputTool("screen/click", `Click at ${where}.`, settings, {
      ...PLACE,
      button: BUTTON,
      count: { type: "integer", minimum: 1, maximum: 100, default: 1, description: "2 is a double click." },
      hold: { ...HOLD, description: "Seconds to hold the button." },
      peek: PEEK,
      holding: HOLDING,
    }, (args, call) => {
      const [place, keys] = [placeOf(args), held(args)];
      return player.input(args, call, async (gesture, view) => {
        if (place !== undefined) await gesture.moveTo(view.point(place));
        await gesture.holding(keys, () => gesture.click(args.button, args.count, (args.hold ?? 0) * 1000));
      });
    }),
    inputTool("screen/move", "Move the pointer to a point of the picture, to hover or aim.", settings, {
      x: X,
      y: Y,
      relative: {
        type: "boolean",
        default: false,
        description: "Move by x and y instead, which turns the view in a first-person game. Negative is left and up.",
      },
    }, (args, call) =>
      player.input(args, call, (gesture, view) => {
        const place = placeOf(args)!;
        return args.relative ? gesture.moveBy(view.distance(place)) : gesture.moveTo(view.point(place));
      })),
    inputTool("screen/drag", "Press a button at one point of the picture, move to another, and let go.", settings, {
      x: X,
      y: Y,
      to: { ...numbers("number", 2), description: "Where to let go: [x, y]." },
      button: BUTTON,
      holding: HOLDING,
    }, (args, call) => {
      const [keys, [x, y]] = [held(args), args.to];
      return player.input(args, call, (gesture, view) => {
        const [from, to] = [view.point(placeOf(args)!), view.point({ x, y })];
        return gesture.holding(keys, () => gesture.drag(args.button, from, to));
      });
    }),
    inputTool("screen/scroll", `Turn the mouse wheel at ${where}.`, settings, {
      ...PLACE,
      by: { type: "integer", minimum: -200, maximum: 200, description: "Notches. Positive is down." },
      holding: HOLDING,
    }, (args, call) => {
      const [place, keys] = [placeOf(args), held(args)];
      return player.input(args, call, async (gesture, view) => {
        if (place !== undefined) await gesture.moveTo(view.point(place));
        await gesture.holding(keys, () => gesture.scroll(args.by));
      });
    }),
  ];
}

function waitTool(player: Player, { kind, pause }: ToolSettings): ToolSpec {
  const what = kind === "terminal" ? "shows a pattern, changes, or stands still" : "changes or stands still";
  return {
    name: "screen/wait",
    description: `Wait until the screen ${what}, as after loading or an animation, and return it. "matched" is ` +
      `false if the time ran out.${pause ? " The paused game runs while this waits." : ""}`,
    tags: READ_ONLY,
    inputSchema: paramsSchema({
      ...kind === "terminal" && {
        pattern: {
          type: "string",
          maxLength: 1000,
          optional: true,
          description: "A regular expression. Text that is on the screen already counts. ^ and $ work for each row.",
        },
      },
      until: {
        type: "string",
        enum: ["change", "still", "timeout"],
        optional: true,
        description: `"change" counts from now. "timeout" only lets the time pass.`,
      },
      timeout: { type: "number", minimum: 0, maximum: 3600, default: 10, description: "Seconds to wait at most." },
      look: { ...LOOK, description: "False leaves the screen out." },
      region: {
        ...numbers("integer", 4),
        optional: true,
        description: "Return only this part, as screen/look does. The whole screen is watched all the same.",
      },
      ...kind === "terminal" && { styles: STYLES },
    }),
    run(args, call): Promise<unknown> {
      if ((args.pattern === undefined) !== (args.until === undefined)) {
        return player.wait(args as unknown as WaitOptions, call);
      }
      const until = `"until" ("change", "still" or "timeout")`;
      throw new HostError("bad-arguments", kind === "terminal" ? `give either "pattern" or ${until}` : `give ${until}`);
    },
  };
}

function inputTool(
  name: string,
  what: string,
  { kind, pause }: ToolSettings,
  params: Params,
  run: (args: InputArguments, call: Call) => Promise<unknown>,
): ToolSpec {
  return {
    name,
    description: `${what} Returns the screen once it has settled.${pause ? " The paused game runs meanwhile." : ""}`,
    inputSchema: paramsSchema({ ...params, look: LOOK, ...kind === "terminal" && { styles: STYLES } }),
    run: (args, call) => run(args as unknown as InputArguments, call),
  };
}

function numbers(type: "integer" | "number", length: number): JsonSchema {
  return { type: "array", items: { type }, minItems: length, maxItems: length };
}

function placeOf({ x, y }: Partial<Point>): Point | undefined {
  if (x !== undefined && y !== undefined) return { x, y };
  if (x === y) return undefined;
  throw new HostError("bad-arguments", `give both "x" and "y", or neither to stay where the pointer is`);
}

/** One key may come bare, and a list as its JSON, as it does from the command line. */
function keyList(keys: string | string[]): string[] {
  if (typeof keys !== "string") return keys;
  try {
    const list: unknown = JSON.parse(keys);
    return Array.isArray(list) && list.length > 0 ? list.map(String) : [keys];
  } catch {
    return [keys];
  }
}
