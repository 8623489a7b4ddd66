import { BUTTON, heldKeys, HOLDING, inputTool, type ScreenTool, X, Y } from "./screen_tool.ts";

export const drag: ScreenTool = (settings) =>
  inputTool(settings, {
    name: "screen/drag",
    needsPointer: true,
    what: "Press a button at one point of the picture, move to another, and let go.",
    params: {
      x: X,
      y: Y,
      to: {
        type: "array",
        items: { type: "number" },
        minItems: 2,
        maxItems: 2,
        description: "Where to let go: [x, y].",
      },
      button: BUTTON,
      holding: HOLDING,
    },
    prepare(args) {
      const [keys, [x, y]] = [heldKeys(args, settings), args.to];
      return (gesture, frame) => {
        const [from, to] = [frame.point(args), frame.point({ x, y })];
        return gesture.holding(keys, () => gesture.drag(args.button, from, to));
      };
    },
  });
