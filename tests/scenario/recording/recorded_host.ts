// deno-lint-ignore-file no-explicit-any
import { parse } from "smol-toml";
import { RunningHost } from "../../../src/app/running_host.ts";
import { Call } from "../../../src/service/call.ts";
import { defineTool, type ToolSpec } from "../../../src/service/tool.ts";

/** A host in this process with these tools and the channel `a/news`, for `await using`. */
export async function hostWith(tools: Record<string, (args: any, call: Call) => unknown>, manifest: object = {}) {
  const running = await RunningHost.create({ folder: ".", ...manifest });
  const specs = Object.entries(tools).map(([name, run]): ToolSpec => ({
    name,
    background: name.endsWith("/later"),
    run: async (args, call) => await run(args, call),
  }));
  running.host.catalog.set("test", { tools: specs.map(defineTool), channels: [{ name: "a/news" }] });
  const enter = async (token: string) => {
    const service = await running.gateway.admit(running.gateway.identify(token)!, { via: "mcp", peer: "test" });
    const call = (name: string, args: any = {}): Promise<any> => service.tools.call(name, args, new Call());
    const record = (action: string) => call("host/record", { action });
    /** What is recorded of a play: the tool's result, and its steps as data. */
    const recorded = async (play: () => Promise<unknown>) => {
      await record("start");
      await play();
      const result = await record("stop");
      return { ...result, data: JSON.parse(JSON.stringify(parse(result.text).steps ?? [])) };
    };
    return { service, call, record, recorded };
  };
  return {
    running,
    host: running.host,
    enter,
    ...await enter(running.token),
    [Symbol.asyncDispose]: () => running.stop(),
  };
}
