import { findVariable } from "../actions/variables.ts";
import { realFolder } from "../actions/action.ts";
import { variablesIn } from "../manifest/environment.ts";
import { recordTool } from "../scenario/recording/tool.ts";
import { defineTool, type Tool } from "../service/tool.ts";
import type { RecordedHost } from "./take.ts";

/** `host/record`, with the secrets and the game of whichever manifest is being served. */
export function hostRecordTool(running: RecordedHost): Tool {
  const { host, gateway } = running;
  return defineTool(recordTool(gateway, {
    redact: (text) => host.redact(text),
    variables: () =>
      variablesIn(running.manifest).map((
        { variable },
      ) => [variable, findVariable(variable, running.manifest.variables) ?? ""]),
  }, {
    folder: () => realFolder(running.manifest),
    open: async (...given) => await (await import("./take.ts")).openTake(running, ...given),
  }));
}
