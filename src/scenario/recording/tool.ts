// `host/record`. Every host offers it, so the recorder is loaded only when it is called.
import type { Gateway, LocalService } from "../../service/gateway.ts";
import { HostError } from "../../service/host_error.ts";
import { type ToolSpec, typedTool } from "../../service/tool.ts";
import type { Recordings } from "./recordings.ts";
import type { Secrets } from "./templates.ts";

export const RECORD_TOOL = "host/record";

/** One for each host, since recordings last through a reload. */
export function recordTool(gateway: Gateway, secrets: Secrets): ToolSpec {
  let loading: Promise<Recordings> | undefined;
  return typedTool({
    name: RECORD_TOOL,
    description:
      "Turn play into a test: start, play, then stop. Save the text that stop gives as NAME.test.toml, and " +
      "`gabp-host test` replays it on a fresh game, so begin from a fresh one too.",
    tags: ["diagnostic", "non-destructive"],
    traits: { needsGame: false, recordAs: "nothing" },
    params: {
      action: {
        type: "string",
        enum: ["start", "stop", "status", "follow"],
        description: "follow is for `gabp-host record`.",
      },
    },
    outputSchema: {
      type: "object",
      properties: {
        recording: { type: "boolean" },
        text: { type: "string", description: "The scenario, in TOML." },
        steps: { type: "integer" },
        warning: { type: "string" },
      },
    },
    async run({ action }, call, caller): Promise<unknown> {
      loading ??= import("./recordings.ts").then(({ Recordings }) => new Recordings(gateway, secrets));
      const recordings = await loading;
      call.throwIfCancelled();
      if (action === "stop") return recordings.stop(caller.identity);
      if (action === "status") return recordings.status(caller.identity);
      const open = (): LocalService => caller.openService("caller");
      if (action === "start") return recordings.start(caller.identity, open);
      if (call.onProgress !== undefined) return await recordings.follow(caller.identity, open, call);
      throw new HostError(
        "bad-arguments",
        `"follow" sends its steps as progress, which this client does not take: use "start"`,
      );
    },
  });
}
