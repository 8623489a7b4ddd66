import { ErrorCode } from "../../gabp/error_codes.ts";
import { createChecker } from "../../schema/checker.ts";
import type { JsonSchema } from "../../schema/json_schema.ts";
import { describeViolations, type Violation } from "../../schema/violations.ts";
import { isObject, type JsonObject } from "../../text/json.ts";
import { advice } from "../../text/suggest.ts";
import { quote } from "../../text/wording.ts";
import type { Check } from "../check.ts";
import { fail, skip, warn } from "../finding.ts";
import type { Probe } from "../probe.ts";
import { describe, expectRefusal, hasCode, resultOf } from "../reply.ts";
import type { ServerUnderTest } from "../server_under_test.ts";
import { listen, subscribeToAll } from "./events.ts";

const UNASKED = "no tool is called without --call NAME";

export const TOOL_CHECKS: Check[] = [{
  id: "tools/call",
  title: "The named tool answers as its descriptor says",
  spec: "gabp.md 4.2",
  async run(server): Promise<void> {
    const call = server.options.call ?? skip(UNASKED);
    const what = quote(call.name);
    const probe = await server.session();
    const tool = await findTool(server, probe, call.name);
    const hasEvents = server.advertises("events/subscribe") && server.advertised("events").length > 0;
    if (hasEvents) await subscribeToAll(server, probe);
    const reply = await probe.ask("tools/call", call, server.patience);
    if (hasEvents) await listen(server, probe);
    if (reply.kind === "error" && !hasCode(reply, ErrorCode.noMethod, ErrorCode.noTool)) {
      warn(`there is no result to judge, as ${what} ${describe(reply)}`);
    }
    const violations = violationsOf(tool.outputSchema, resultOf(reply, what));
    if (violations.length > 0) warn(`against the outputSchema of ${what}, ${describeViolations(violations, "field")}`);
  },
}, {
  id: "tools/unknown",
  title: "A tool that does not exist is error -32400",
  spec: "registry.md 2.2",
  async run(server): Promise<void> {
    // A server that hands any name on to its game would take even this for a call, so it too needs the user's word.
    if (server.options.call === undefined) skip(UNASKED);
    server.require("tools/call");
    const name = `conformance/absent-${crypto.randomUUID()}`;
    const reply = await server.ask(await server.session(), "tools/call", { name, arguments: {} });
    if (hasCode(reply, ErrorCode.unavailable, ErrorCode.timeout)) skip("the server cannot tell while its game is away");
    expectRefusal(reply, "a call of an unknown tool", [ErrorCode.noTool], false);
  },
}];

async function findTool(server: ServerUnderTest, probe: Probe, name: string): Promise<JsonObject> {
  if (!server.advertises("tools/call")) fail(`cannot call ${quote(name)}: the server does not offer tools/call`);
  if (!server.advertises("tools/list")) return {};
  const result = resultOf(await server.ask(probe, "tools/list"), "tools/list");
  const tools = isObject(result) && Array.isArray(result.tools) ? result.tools.filter(isObject) : [];
  const names = tools.map((tool) => String(tool.name));
  return tools[names.indexOf(name)] ??
    fail(`the server lists no tool ${quote(name)}: ${advice(name, names, `see "gabp-host tools"`)}`);
}

function violationsOf(schema: unknown, result: unknown): readonly Violation[] {
  try {
    return isObject(schema) ? createChecker(schema as JsonSchema)(result ?? null) : [];
  } catch {
    // descriptors/tools has reported this schema.
    return [];
  }
}
