import { paramsSchema } from "../../schema/json_schema.ts";
import type { BuiltinTool } from "./builtin_tool.ts";

const GOES_ON = ". The game goes on with it: follow it with host/status or host/logs";

export const GAME_TOOL: BuiltinTool = {
  name: "host/game",
  description: "Start, stop or restart the game, and return once it is ready or has stopped. " +
    "The cursor in the result is from before the change, for host/logs.",
  tags: ["lifecycle"],
  inputSchema: paramsSchema({ action: { type: "string", enum: ["start", "stop", "restart"] } }),
  outputSchema: { type: "object" },
  async run({ action }, call, _caller, host): Promise<unknown> {
    const { cursor } = host.events;
    call.expireAfter(host.limits.timeout, () => GOES_ON);
    const warning = await host.game[action as "start" | "stop" | "restart"](call);
    return { ...host.game.status(), ...warning ? { killed: true, warning } : {}, cursor };
  },
};
