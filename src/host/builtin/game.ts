import { typedTool } from "../../service/tool.ts";
import type { BuiltinTool } from "./builtin_tool.ts";

const GOES_ON = ". The game goes on with it: follow it with host/status or host/logs";

export const GAME_TOOL: BuiltinTool = {
  isOffered: (host) => host.game.status().state !== "none",
  ...typedTool({
    name: "host/game",
    description: "Start, stop or restart the game, and return once it is ready or has stopped. " +
      "The cursor in the result is from before the change, for host/logs.",
    tags: ["lifecycle"],
    traits: { needsGame: false, recordAs: "state" },
    params: { action: { type: "string", enum: ["start", "stop", "restart"] } },
    outputSchema: { type: "object" },
    async run({ action }, call, _caller, host): Promise<unknown> {
      const { cursor } = host.events;
      call.expireAfter(host.limits.timeout, () => GOES_ON);
      const warning = await host.game[action](call);
      return { ...host.game.status(), ...warning ? { killed: true, warning } : {}, cursor };
    },
  }),
};
