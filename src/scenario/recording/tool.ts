// `host/record`. Every host offers it, so the recorder is loaded only when it is called.
import type { Gateway } from "../../service/gateway.ts";
import { HostError } from "../../service/host_error.ts";
import { type ToolSpec, typedTool } from "../../service/tool.ts";
import type { Recordings } from "./recordings.ts";
import type { Stage } from "./stage.ts";
import type { Secrets } from "./templates.ts";

export const RECORD_TOOL = "host/record";

/** One for each host, since recordings last through a reload. */
export function recordTool(gateway: Gateway, secrets: Secrets, stage: Stage): ToolSpec {
  let loading: Promise<Recordings> | undefined;
  return typedTool({
    name: RECORD_TOOL,
    description:
      "Turn play into a test: start with fresh, play, then stop with a file. `gabp-host test` replays it, and checks what " +
      "the screen showed. Without a file, save the text that stop gives as NAME.test.toml.",
    tags: ["diagnostic", "non-destructive"],
    traits: { needsGame: false, recordAs: "nothing" },
    params: {
      action: {
        type: "string",
        enum: ["start", "stop", "status", "follow", "draft"],
        description: "follow and draft are for `gabp-host record` and the live page.",
      },
      fresh: { type: "boolean", optional: true, description: "With start: restart the game, on a private profile." },
      file: { type: "string", optional: true, description: `With stop: a new file, such as "menu.test.toml".` },
      pictures: { type: "boolean", optional: true, description: "With stop: give the pictures beside the text." },
      cursor: { type: "string", optional: true, description: "With draft: that of the last one." },
    },
    outputSchema: {
      type: "object",
      properties: {
        recording: { type: "boolean" },
        text: { type: "string", description: "The scenario, in TOML." },
        file: { type: "string" },
        steps: { type: "integer" },
        warning: { type: "string" },
      },
    },
    async run({ action, fresh = false, file, pictures = false, cursor }, call, caller): Promise<unknown> {
      loading ??= import("./recordings.ts").then(({ Recordings }) => new Recordings(gateway, secrets, stage));
      const recordings = await loading;
      call.throwIfCancelled();
      if (fresh && action !== "start" && action !== "follow") {
        throw new HostError("bad-arguments", `"fresh" goes with "start"`);
      }
      if (file !== undefined && action !== "stop") throw new HostError("bad-arguments", `"file" goes with "stop"`);
      if (action === "stop") return await recordings.stop(caller, file, call, pictures);
      if (action === "draft") return await recordings.draft(caller.identity, cursor, call);
      if (action === "status") return recordings.status(caller.identity);
      if (action === "start") return await recordings.start(caller, fresh, call);
      if (call.onProgress !== undefined) return await recordings.follow(caller, fresh, call);
      throw new HostError(
        "bad-arguments",
        `"follow" sends its steps as progress, which this client does not take: use "start"`,
      );
    },
  });
}
