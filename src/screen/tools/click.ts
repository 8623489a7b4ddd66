import { atPlace, BUTTON, HOLD, HOLDING, inputTool, PEEK, PLACE, type ScreenTool, WHERE } from "./screen_tool.ts";

export const click: ScreenTool = (settings) =>
  inputTool(settings, {
    name: "screen/click",
    needsPointer: true,
    what: `Click at ${WHERE}.`,
    params: {
      ...PLACE,
      button: BUTTON,
      count: { type: "integer", minimum: 1, maximum: 100, default: 1, description: "2 is a double click." },
      hold: { ...HOLD, description: "Seconds to hold the button." },
      peek: PEEK,
      holding: HOLDING,
    },
    prepare: (args) => atPlace(args, settings, (it) => it.click(args.button, args.count, (args.hold ?? 0) * 1000)),
  });
