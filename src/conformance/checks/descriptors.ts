import { ErrorCode } from "../../gabp/error_codes.ts";
import { createChecker } from "../../schema/checker.ts";
import type { JsonSchema } from "../../schema/json_schema.ts";
import { isObject, type JsonObject } from "../../text/json.ts";
import { count, messageOf, quote } from "../../text/wording.ts";
import type { Check } from "../check.ts";
import { fail, skip, warn } from "../finding.ts";
import { describe, hasCode, resultOf } from "../reply.ts";
import type { ServerUnderTest } from "../server_under_test.ts";
import { resultFinding, type Shape } from "../shapes.ts";

export const DESCRIPTOR_CHECKS: Check[] = [{
  id: "descriptors/tools",
  title: "Each tool has a name of its own, a title, a description and schemas",
  spec: "gabp.md 4.2, registry.md 1.5",
  run: (server) =>
    judgeList(server, "tools/list", ({ tools }: { tools: JsonObject[] }) => {
      const names = new Set();
      for (const { name } of tools) {
        if (names.has(name)) fail(`two tools are named ${quote(name)}`);
        names.add(name);
      }
      tools.forEach(expectUsableSchemas);
      return count(tools.length, "tool");
    }),
}, {
  id: "descriptors/resources",
  title: "Each resource has a URI and a name",
  spec: "gabp.md 4.4",
  run: (server) =>
    judgeList(
      server,
      "resources/list",
      ({ resources }: { resources: unknown[] }) => count(resources.length, "resource"),
    ),
}, {
  id: "descriptors/attention",
  title: "The open attention item is complete, or null",
  spec: "gabp.md 4.6",
  run: (server) =>
    judgeList(server, "attention/current", ({ attention }: JsonObject) => attention ? "one is open" : "none is open"),
}, {
  id: "reads/state",
  title: "State comes with a timestamp",
  spec: "gabp.md 4.5",
  run: (server) => judgeRead(server, "state/get"),
}, {
  id: "reads/resource",
  title: "A resource's content can be read",
  spec: "gabp.md 4.4",
  run(server): Promise<void> {
    const uri = server.options.read ?? skip("no resource is read without --read URI");
    return judgeRead(server, "resources/read", { uri });
  },
}];

/** For a method that must succeed. `inspect` sees a result of the right shape, and returns the note. */
async function judgeList<Result>(
  server: ServerUnderTest,
  method: Shape,
  inspect: (result: Result) => string,
): Promise<string> {
  server.require(method);
  const result = resultOf(await server.ask(await server.session(), method), method);
  const finding = resultFinding(method, result);
  if (finding?.status === "fail") throw finding;
  const note = inspect(result as Result);
  if (finding !== undefined) throw finding;
  return note;
}

/** For a method that depends on the game, where an error is no fault of protocol. */
async function judgeRead(server: ServerUnderTest, method: Shape, params?: JsonObject): Promise<void> {
  server.require(method);
  const reply = await server.ask(await server.session(), method, params);
  if (reply.kind === "error" && !hasCode(reply, ErrorCode.noMethod)) skip(`${method} ${describe(reply)}`);
  const finding = resultFinding(method, resultOf(reply, method));
  if (finding !== undefined) throw finding;
}

function expectUsableSchemas(tool: JsonObject): void {
  for (const key of ["inputSchema", "outputSchema"]) {
    try {
      if (isObject(tool[key])) createChecker(tool[key] as JsonSchema);
    } catch (error) {
      warn(`the ${key} of ${quote(tool.name)} cannot be applied: ${quote(messageOf(error), 120)}`);
    }
  }
}
