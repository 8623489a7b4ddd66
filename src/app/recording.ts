import { findVariable } from "../actions/variables.ts";
import type { Host } from "../host/host.ts";
import { variablesIn } from "../manifest/environment.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { recordTool } from "../scenario/recording/tool.ts";
import type { Gateway } from "../service/gateway.ts";
import { defineTool, type Tool } from "../service/tool.ts";

/** `host/record`, with the secrets of whichever manifest is being served. */
export function hostRecordTool(host: Host, gateway: Gateway, served: () => Manifest): Tool {
  return defineTool(recordTool(gateway, {
    redact: (text) => host.redact(text),
    variables: () =>
      variablesIn(served()).map(({ variable }) => [variable, findVariable(variable, served().variables) ?? ""]),
  }));
}
