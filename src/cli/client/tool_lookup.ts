import { isOurHost } from "../../client/descriptors.ts";
import { ErrorCode, GabpError } from "../../gabp/error_codes.ts";
import { paramsSchema } from "../../schema/json_schema.ts";
import { isReservedTool } from "../../service/names.ts";
import type { ToolDescriptor } from "../../service/service.ts";
import { describeTool } from "../../service/tool.ts";
import { advice } from "../../text/suggest.ts";
import { quote } from "../../text/wording.ts";
import type { Session } from "./session.ts";

/** The descriptor of a tool that is about to be called. For another server, throws with the nearest names if there is none. */
export async function lookUpTool({ client, signal }: Session, name: string): Promise<ToolDescriptor> {
  if (!isOurHost(client)) {
    const tools = await client.listTools(undefined, { signal });
    const tool = tools.find((each) => each.name === name);
    if (tool !== undefined) return tool;
    const fix = advice(name, tools.map((each) => each.name), "list the tools to see what there is");
    throw new Error(`Cannot call ${quote(name)}: there is no such tool; ${fix}`);
  }
  try {
    return await builtIn(name) ??
      (await client.request<{ tool: ToolDescriptor }>("tools/get", { name }, { signal })).tool;
  } catch (error) {
    const isRefusal = error instanceof GabpError &&
      (error.code === ErrorCode.noTool || error.code === ErrorCode.denied);
    if (!isRefusal) throw error;
    // The call is refused in turn, and in the words for a call.
    return { name, title: name, description: "", inputSchema: paramsSchema(), outputSchema: {} };
  }
}

/** A host describes no tool while its game is starting, and a start that hangs is when `host/logs` is wanted most. */
async function builtIn(name: string): Promise<ToolDescriptor | undefined> {
  if (!isReservedTool(name)) return undefined;
  const { BUILTIN_TOOLS } = await import("../../host/builtin/offer.ts");
  const tool = BUILTIN_TOOLS.find((each) => each.name === name);
  return tool && describeTool(tool);
}
