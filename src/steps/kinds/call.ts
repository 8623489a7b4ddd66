import type { Problem } from "../../schema/problem.ts";
import type { Call } from "../../service/call.ts";
import { HostError } from "../../service/host_error.ts";
import { type JsonObject, nestsDeeperThan, own } from "../../text/json.ts";
import { shorten } from "../../text/wording.ts";
import { namedFiles } from "../named_files.ts";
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
  problems({ call, within }, { tools }): Problem[] {
    const tool = within === undefined ? undefined : own(tools, call);
    // An adapter may give a tool its tags, and then the step finds out as it runs.
    if (tool === undefined || (tool.tags?.includes("read-only") ?? tool.game)) return [];
    return [{ path: ["within"], message: notReadOnly(call) }];
  },
  async run(
    step,
    { context, call, filler, request },
  ): Promise<StepVerdict> {
    const { call: name, args: written = {}, within, source } = step;
    const { service: { tools }, limits: { json_depth }, traitsOf } = context;
    const folder = source?.folder ?? context.folder;
    const args = filler.value(written) as JsonObject;
    if (filler.filled > 0 && nestsDeeperThan(args, json_depth)) {
      throw new HostError("bad-arguments", `its arguments nest deeper than ${json_depth} levels (limits.json_depth)`);
    }
    if (within !== undefined) {
      const { tags } = await call.withInner((inner) => tools.get(name, inner));
      if (!tags?.includes("read-only")) throw new HostError("bad-arguments", notReadOnly(name));
    }
    const files = namedFiles(written);
    // If there is no such tool, the call says so.
    const tool = files.length > 0 && await call.withInner((inner) => tools.get(name, inner)).catch(() => undefined);
    const sent = tool ? await (await import("../image_files.ts")).withImages(args, files, tool, folder) : args;
    const send = (inner: Call): Promise<unknown> =>
      context.mediate?.(step, sent, (tool, given) => inner.withInner((it) => tools.call(tool, given, it))) ??
        tools.call(name, sent, inner);
    return { args, ...await request({ verb: "call", name, send, traits: traitsOf.bind(null, name) }) };
  },
};

function notReadOnly(tool: string): string {
  return `"within" repeats the call, so ${tool} needs the tag "read-only": remove "within", or wait for an event`;
}
