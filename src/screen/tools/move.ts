import { inputTool, type ScreenTool, X, Y } from "./screen_tool.ts";

export const move: ScreenTool = (settings) =>
  inputTool(settings, {
    name: "screen/move",
    needsPointer: true,
    what: "Move the pointer to a point of the picture, to hover or aim.",
    params: {
      x: X,
      y: Y,
      relative: {
        type: "boolean",
        default: false,
        description: "Move by x and y instead, which turns the view in a first-person game. Negative is left and up.",
      },
    },
    prepare: (args) => (gesture, frame) =>
      args.relative ? gesture.moveBy(frame.distance(args)) : gesture.moveTo(frame.point(args)),
  });
