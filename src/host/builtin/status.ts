import { paramsSchema } from "../../schema/json_schema.ts";
import { defined } from "../../text/json.ts";
import { VERSION } from "../../version.ts";
import type { ToolSpec } from "../tool.ts";

export const STATUS_TOOL: ToolSpec = {
  name: "host/status",
  description: "Tell how the game and the host stand: the game's state, its adapters, open attention, background " +
    "tasks, and the current cursor for host/logs and host/wait.",
  tags: ["read-only", "status"],
  inputSchema: paramsSchema(),
  outputSchema: { type: "object" },
  run(_args, _call, caller): Promise<unknown> {
    const { host, identity } = caller;
    const isOwner = identity.roles === undefined;
    return Promise.resolve(defined({
      app: host.app,
      game: host.game.status(),
      attention: caller.attention.isAllowed ? host.attention.current : undefined,
      tools: caller.visible(host.catalog.tools).length,
      tasks: [...host.tasks.visibleTo(identity)].map(([taskId, { report }]) => ({ taskId, status: report.status })),
      cursor: host.events.cursor,
      // The errors quote the manifest, which names what a role may not see.
      manifestError: isOwner ? host.manifestError : undefined,
      clients: isOwner ? host.callers.size : undefined,
      host: { version: VERSION, uptimeSeconds: Math.round((Date.now() - host.startedAt) / 1000) },
    }));
  },
};
