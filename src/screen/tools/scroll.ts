import { atPlace, HOLDING, inputTool, PLACE, type ScreenTool, WHERE } from "./screen_tool.ts";

export const scroll: ScreenTool = (settings) =>
  inputTool(settings, {
    name: "screen/scroll",
    needsPointer: true,
    what: `Turn the mouse wheel at ${WHERE}.`,
    params: {
      ...PLACE,
      by: { type: "integer", minimum: -200, maximum: 200, description: "Notches. Positive is down." },
      holding: HOLDING,
    },
    prepare: (args) => atPlace(args, settings, (gesture) => gesture.scroll(args.by)),
  });
