// What the built-in tools share.
import type { Arguments, Call } from "../../service/call.ts";
import { HostError } from "../../service/host_error.ts";
import type { Caller, ToolSpec } from "../../service/tool.ts";
import { messageOf, quote } from "../../text/wording.ts";
import type { Host } from "../host.ts";

/** A tool that works on the host itself. */
export interface BuiltinTool extends Omit<ToolSpec, "run"> {
  run(args: Arguments, call: Call, caller: Caller, host: Host): Promise<unknown>;
}

/** Compiles an agent's regular expression with RE2, which takes linear time: no pattern can stall the host. */
export async function agentPattern(pattern: string | undefined): Promise<(text: string) => boolean> {
  if (pattern === undefined) return () => true;
  const { RE2JS } = await import("re2js");
  try {
    const compiled = RE2JS.compile(pattern);
    return (text) => compiled.test(text);
  } catch (error) {
    const cause = `${quote(pattern)} is not an RE2 regular expression (${messageOf(error)})`;
    throw new HostError("bad-arguments", `argument "pattern": ${cause}`);
  }
}

/** The parameter that `agentPattern` reads. */
export const PATTERN_PARAM = { type: "string", maxLength: 1000, optional: true };
