import { parsedOrNone } from "../../text/json.ts";
import type { Act } from "../player.ts";
import { FLAG, HOLD } from "./params.ts";
import { inputTool, type ScreenTool } from "./screen_tool.ts";

export const press: ScreenTool = (settings) => {
  const { kind, allowed } = settings;
  return inputTool(settings, {
    name: "screen/press",
    what: `Press keys, one after another.${
      allowed.list === undefined ? "" : ` The only keys allowed: ${allowed.list}.`
    }`,
    explains: true,
    params: {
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
      ...kind === "window" &&
        {
          peek: {
            ...FLAG,
            description: "Return the screen from before letting go, as for a map that shows only while held.",
          },
        },
    },
    prepare({ keys, hold = 0 }): Act {
      const chords = keyList(keys).map((text) => allowed.chord(text, "keys"));
      return (gesture) => gesture.press(chords, hold * 1000);
    },
  });
};

/** One key may come bare, and a list as its JSON, as it does from the command line. */
export function keyList(keys: string | string[]): string[] {
  if (typeof keys !== "string") return keys;
  const list = parsedOrNone(keys);
  return Array.isArray(list) && list.length > 0 ? list.map(String) : [keys];
}
