import { typedTool } from "../../service/tool.ts";
import { READ_ONLY, REGION, type ScreenTool, STYLES } from "./screen_tool.ts";

export const look: ScreenTool = ({ kind, pause }) => {
  const [what, region] = kind === "window"
    ? [
      "See the game's window as a picture. All screen tools count x and y in pixels of this whole picture.",
      "Only this part, [x, y, width, height], in full detail: for small text. Clicks still count in the whole picture.",
    ]
    : [
      "Read the game's terminal as a person sees it: its rows as text, and the cursor's column and row, from 0.",
      "Only this part, [x, y, width, height], in columns and rows.",
    ];
  const pace = pause ? " The game is paused between your calls, so take your time." : "";
  return typedTool({
    name: "screen/look",
    description: `${what} Start here. The input tools return the screen too, so no look is needed after them.${pace}`,
    tags: READ_ONLY,
    traits: { needsGame: false, recordAs: "look" },
    params: { region: { ...REGION, description: region }, ...kind === "terminal" && { styles: STYLES } },
    run: (args, call, player) => player.look(args, call),
  });
};
