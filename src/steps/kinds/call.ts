import type { Problem } from "../../schema/problem.ts";
import { HostError } from "../../service/host_error.ts";
import type { ToolDescriptor } from "../../service/service.ts";
import { traitsOf } from "../../service/traits.ts";
import { type JsonObject, nestsDeeperThan, own } from "../../text/json.ts";
import { shorten } from "../../text/wording.ts";
import type { StepVerdict } from "../step.ts";
import { LONGEST_LABEL, REQUEST_KEYS, type StepKind, TEXT } from "../step_kind.ts";

/** Calls a tool. */
export const CALL: StepKind<{ call: string }> = {
  key: "call",
  keys: {
    call: { ...TEXT, description: "A tool to call." },
    args: { type: "object", description: "The arguments of the call." },
  },
  takes: REQUEST_KEYS,
  templates: ["args"],
  acts: true,
  label: ({ call }) => shorten(call, LONGEST_LABEL),
  source: ({ call }) => call,
  problems({ call, within }, { tools }): Problem[] {
    const tool = within === undefined ? undefined : own(tools, call);
    // An adapter may give a tool its tags, and then the step finds out as it runs.
    if (tool === undefined || (tool.tags?.includes("read-only") ?? tool.game)) return [];
    return [{ path: ["within"], message: notReadOnly(call) }];
  },
  async run({ call: name, args: written = {}, within }, { context, call, filler, request }): Promise<StepVerdict> {
    const { service: { tools }, limits: { json_depth }, heedsSuccess } = context;
    const args = filler.value(written) as JsonObject;
    if (filler.filled > 0 && nestsDeeperThan(args, json_depth)) {
      throw new HostError("bad-arguments", `its arguments nest deeper than ${json_depth} levels (limits.json_depth)`);
    }
    const describe = (): Promise<ToolDescriptor> => call.withInner((inner) => tools.get(name, inner));
    let tool = within === undefined ? undefined : await describe();
    if (tool !== undefined && !tool.tags?.includes("read-only")) {
      throw new HostError("bad-arguments", notReadOnly(name));
    }
    // Of a tool that cannot be looked up, the call will say why.
    if (heedsSuccess) tool ??= await describe().catch(() => undefined);
    const success = heedsSuccess ? traitsOf(tool ?? { name }).success : undefined;
    return { args, ...await request({ verb: "call", name, success, send: (inner) => tools.call(name, args, inner) }) };
  },
};

function notReadOnly(tool: string): string {
  return `"within" repeats the call, so ${tool} needs the tag "read-only": remove "within", or wait for an event`;
}
