import { ATTENTION_CHANNELS } from "../../service/names.ts";
import { typedTool } from "../../service/tool.ts";
import { defined } from "../../text/json.ts";
import { VERSION } from "../../version.ts";
import type { BuiltinTool } from "./builtin_tool.ts";

export const STATUS_TOOL: BuiltinTool = typedTool({
  name: "host/status",
  description: "Tell how the game and the host stand: the game's state, its adapters, open attention, background " +
    "tasks, and the current cursor for host/logs and host/wait.",
  tags: ["read-only", "status"],
  traits: { needsGame: false, recordAs: "nothing" },
  params: {},
  outputSchema: { type: "object" },
  run(_args, call, caller, host): Promise<unknown> {
    const { identity } = caller;
    const isOwner = identity.roles === undefined;
    const seesAttention = caller.may(ATTENTION_CHANNELS[0]);
    // For a step of an author's, this notes that the result may hold more than the role may see.
    if (seesAttention) caller.requireDuring(call, ATTENTION_CHANNELS[0]);
    return Promise.resolve(defined({
      app: host.app,
      game: { ...host.game.status(), ...host.control.hasPerson && { person: true } },
      attention: seesAttention ? host.attention.current : undefined,
      tools: [...host.catalog.tools.keys()].filter((name) => caller.may(name)).length,
      tasks: [...host.tasks.visibleTo(identity)].filter(([, task]) => isOwner || task.isListed).map((
        [taskId, { report }],
      ) => ({ taskId, status: report.status })),
      cursor: host.events.cursor,
      // The errors quote the manifest, which names what a role may not see.
      manifestError: isOwner ? host.manifestError : undefined,
      clients: isOwner ? host.clients.size : undefined,
      host: { version: VERSION, uptimeSeconds: Math.round((Date.now() - host.startedAt) / 1000) },
    }));
  },
});
