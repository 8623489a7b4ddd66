import { typedTool } from "../../service/tool.ts";
import { FLAG, READ_ONLY, REGION } from "./params.ts";
import type { ScreenTool } from "./screen_tool.ts";

export const read: ScreenTool = ({ kind, engine }) =>
  typedTool({
    name: "screen/read",
    description: kind === "window"
      ? "Read the window's text, with a box for each line and no picture. Small or ornate letters may be misread."
      : "List the terminal's labels, with the cells of each.",
    tags: READ_ONLY,
    traits: { needsGame: false, recordAs: "look" },
    params: {
      region: { ...REGION, description: "Only [x, y, width, height]." },
      ...engine && { exact: { ...FLAG, description: "Only the text that the engine gives, which is quick." } },
    },
    run: ({ region, exact }, call, player) => player.read(region, call, exact),
  });
