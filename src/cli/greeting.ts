import { isReservedTool, STATUS_CHANNEL } from "../host/names.ts";
import type { StatusEvent } from "../host/service.ts";
import { count } from "../text/wording.ts";
import { commandLine } from "./command_line.ts";
import type { Reporter } from "../app/reporter.ts";
import type { RunningHost } from "../app/running_host.ts";

/** Says where the host listens, how many tools it has and what to type next; later, when the game or an adapter comes. */
export function greet(
  { host, bridgePath }: RunningHost,
  reporter: Reporter,
  address: string,
  notes: string[],
  bridgeFile?: string,
): void {
  const tools = (): string => {
    const names = [...host.catalog.tools.keys()];
    const own = names.filter((name) => !isReservedTool(name)).length;
    return `${count(own, "tool")}, and ${names.length - own} built in`;
  };
  const next = commandLine("tools", ...bridgeFile === undefined ? [] : ["--bridge-file", bridgePath ?? bridgeFile]);
  const lines = [...notes, ...address === "stdio" ? [] : [`Next, in another terminal: ${next}`]];
  reporter.say(`gabp-host: ${host.app.name} is listening on ${address} with ${tools()}`);
  for (const line of lines) reporter.say(`  ${line}`);

  host.events.subscribe(STATUS_CHANNEL, ({ payload }) => {
    const status = payload as StatusEvent;
    if (status.event === "game" && ["ready", "stopping"].includes(status.state)) {
      reporter.say(`gabp-host: The game is ${status.state}`);
    }
    if (status.event !== "adapter") return;
    reporter.say(`gabp-host: Adapter "${status.name}" has ${status.connected ? `joined: ${tools()}` : "left"}`);
  });
}
