import { LOG_CHANNEL, STATUS_CHANNEL } from "../../service/names.ts";
import { defineTool } from "../../service/tool.ts";
import type { Offer } from "../catalog.ts";
import type { Host } from "../host.ts";
import type { BuiltinTool } from "./builtin_tool.ts";
import { GAME_TOOL } from "./game.ts";
import { LOGS_TOOL } from "./logs.ts";
import { STATUS_TOOL } from "./status.ts";
import { TASK_TOOL } from "./task.ts";
import { WAIT_TOOL } from "./wait.ts";

export const BUILTIN_TOOLS: readonly BuiltinTool[] = [STATUS_TOOL, GAME_TOOL, LOGS_TOOL, WAIT_TOOL, TASK_TOOL];

/** The host's own tools and channels. */
export function builtinOffer(host: Host): Offer {
  return {
    tools: BUILTIN_TOOLS.filter((tool) => tool.isOffered?.(host) !== false)
      .map((tool) => defineTool({ ...tool, run: (args, call, caller) => tool.run(args, call, caller, host) })),
    channels: [
      { name: LOG_CHANNEL, description: "Each line of game output, as {stream, text}." },
      { name: STATUS_CHANNEL, description: "Changes of the game, its adapters, the catalog and the manifest." },
      { name: "attention/opened", description: "Something urgent has happened." },
      { name: "attention/updated", description: "More has happened while attention was open." },
      { name: "attention/cleared", description: "A client has acknowledged the attention item." },
    ],
  };
}
