import type { Act } from "../player.ts";
import { inputTool, type ScreenTool } from "./screen_tool.ts";

export const type: ScreenTool = (settings) =>
  inputTool(settings, {
    name: "screen/type",
    what: "Type text, such as a name or a command. For other keys use screen/press.",
    params: {
      text: { type: "string", maxLength: 10_000, description: "Any Unicode text. A line break presses Enter." },
    },
    prepare(args): Act {
      const text = settings.allowed.text(args.text);
      return (gesture) => gesture.type(text);
    },
  });
