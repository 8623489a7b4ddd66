import { heldKeys, HOLDING, inputTool, PLACE, placeOf, type ScreenTool, WHERE } from "./screen_tool.ts";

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
    prepare(args) {
      const [place, keys] = [placeOf(args), heldKeys(args, settings)];
      return async (gesture, frame) => {
        if (place !== undefined) await gesture.moveTo(frame.point(place));
        await gesture.holding(keys, () => gesture.scroll(args.by));
      };
    },
  });
