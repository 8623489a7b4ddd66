import { PATTERN_PARAM } from "../../host/builtin/builtin_tool.ts";
import { HostError } from "../../service/host_error.ts";
import { typedTool } from "../../service/tool.ts";
import { changed, showing, stillFor } from "../conditions.ts";
import { patternMatcher } from "../matcher.ts";
import { STILL_MS } from "../timings.ts";
import { LOOK, READ_ONLY, REGION, type ScreenTool, STYLES } from "./screen_tool.ts";

const UNTIL = { change: changed, still: stillFor(STILL_MS), timeout: undefined };

export const wait: ScreenTool = ({ kind, pause }) => {
  const what = kind === "terminal" ? "shows a pattern, changes, or stands still" : "changes or stands still";
  return typedTool({
    name: "screen/wait",
    description: `Wait until the screen ${what}, as after loading or an animation, and return it. "matched" is ` +
      `false if the time ran out.${pause ? " The paused game runs while this waits." : ""}`,
    tags: READ_ONLY,
    traits: { needsGame: false, success: { key: "matched" }, recordAs: "screen" },
    params: {
      ...kind === "terminal" && {
        pattern: {
          ...PATTERN_PARAM,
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
        ...REGION,
        description: "Return only this part, as screen/look does. The whole screen is watched all the same.",
      },
      ...kind === "terminal" && { styles: STYLES },
    },
    async run({ pattern, until, ...options }, call, player): Promise<unknown> {
      if ((pattern === undefined) === (until === undefined)) {
        const fix = `${kind === "terminal" ? `either "pattern" or ` : ""}"until" ("change", "still" or "timeout")`;
        throw new HostError("bad-arguments", `give ${fix}`);
      }
      return await player.wait(until ? UNTIL[until] : showing(await patternMatcher(pattern!)), options, call);
    },
  });
};
