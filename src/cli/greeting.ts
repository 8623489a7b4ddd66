import { isReservedTool, STATUS_CHANNEL } from "../host/names.ts";
import type { StatusEvent } from "../host/service.ts";
import { IS_STANDALONE } from "../system/runtime.ts";
import { count } from "../text/wording.ts";
import type { Reporter } from "./reporter.ts";
import type { RunningHost } from "./running_host.ts";

/** Says where the host listens, how many tools it has and what to type next; later, when the game or an adapter comes. */
export function greet(
  { host }: RunningHost,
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
  const next = `${commandName()} tools${bridgeFile === undefined ? "" : ` --bridge-file ${shellWord(bridgeFile)}`}`;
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

/** How this program was most likely started, so that the advice can be pasted. */
function commandName(): string {
  if (!IS_STANDALONE) {
    return Deno.env.get("INIT_CWD") && Deno.mainModule.endsWith("/main.ts") ? "deno task start" : "gabp-host";
  }
  const path = Deno.execPath();
  const [folder, name] = [path.replace(/[/\\][^/\\]*$/, ""), path.replace(/.*[/\\]/, "")];
  if ((Deno.env.get("PATH") ?? "").split(Deno.build.os === "windows" ? ";" : ":").includes(folder)) return name;
  return folder === Deno.cwd() ? `./${name}` : shellWord(path);
}

function shellWord(text: string): string {
  return /^[\w./:\\-]+$/.test(text) ? text : `"${text}"`;
}
