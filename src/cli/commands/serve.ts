import { type Listening, serve } from "../../app/serve.ts";
import { defaultBridgePath, readBridge } from "../../gabp/bridge_file.ts";
import { describeTransport, type Transport } from "../../gabp/transport.ts";
import { isReservedTool, STATUS_CHANNEL } from "../../service/names.ts";
import type { StatusEvent } from "../../service/service.ts";
import { pipeAddress } from "../../system/net/pipe.ts";
import { count, quote } from "../../text/wording.ts";
import { type Command, type Invocation, parsePort, UsageError } from "../command.ts";
import { commandLine } from "../command_line.ts";
import { MANIFEST_FLAG, manifestChoice } from "../manifest_choice.ts";

export const command: Command = {
  usage: "[FLAGS] [-- GAME…]",
  details: "GAME… replaces game.command. Without a manifest, the game is expected to speak adapter lines.\n" +
    "The token is GABP_TOKEN, or else random; clients find it in the bridge file.",
  flags: {
    "manifest": MANIFEST_FLAG,
    "port": { value: "N", help: "Listen on this loopback port. Default: GABP_SERVER_PORT, server.port, or a free one" },
    "pipe": { value: "PATH", help: "Listen on a Unix socket or a Windows named pipe" },
    "stdio": { help: "Serve one client on stdin and stdout" },
    "game-stdio": { help: "The game launched the host, and speaks adapter lines on its stdin and stdout" },
    "adapter-port": { value: "N", help: "Let adapters connect on this loopback port; 0 takes a free one" },
    "mcp-port": { value: "N", help: "Also serve MCP over HTTP on this loopback port; 0 takes a free one" },
    "ui-port": { value: "N", help: "Also serve the live page on this loopback port; 0 takes a free one" },
    "bridge-file": { value: "FILE", help: "Where to write the bridge file" },
    "adopt": { help: "Take token and transport from a bridge file that a bridge wrote" },
    "quiet": { help: "Do not show the game's output" },
  },
  words: { least: 0, most: 0 },
  takesGame: true,
  examples: ["gabp-host", "gabp-host serve --manifest lobby.toml --port 4000", "gabp-host -- python3 game.py"],

  run(invocation): Promise<number> {
    invocation.atMostOne("port", "pipe", "stdio", "adopt");
    invocation.atMostOne("stdio", "game-stdio");
    if (invocation.has("game-stdio") && invocation.gameCommand !== undefined) {
      throw new UsageError(`--game-stdio means that the game launched the host: remove it, or the game after "--"`);
    }
    const bridgeFile = invocation.text("bridge-file");
    const adopted = invocation.has("adopt") ? readBridge(bridgeFile ?? defaultBridgePath()) : undefined;
    if (adopted?.transport.type === "stdio" && invocation.has("game-stdio")) {
      throw new UsageError("The bridge file asks for GABP on stdio, which --game-stdio gives to the game");
    }
    return serve({
      ...manifestChoice(invocation),
      transport: adopted === undefined ? namedTransport(invocation) : undefined,
      adapterPort: invocation.port("adapter-port"),
      mcpPort: invocation.port("mcp-port"),
      uiPort: invocation.port("ui-port"),
      gameOnStdio: invocation.has("game-stdio"),
      quiet: invocation.has("quiet"),
      bridgeFile,
      adopted,
    }, (listening) => greet(listening, bridgeFile));
  },
};

function namedTransport(invocation: Invocation): Transport | undefined {
  if (invocation.has("stdio")) return { type: "stdio" };
  const pipe = invocation.text("pipe");
  if (pipe !== undefined) return { type: "pipe", address: pipeAddress(pipe) };
  const port = invocation.port("port") ?? parsePort(Deno.env.get("GABP_SERVER_PORT") || undefined, "GABP_SERVER_PORT");
  return port === undefined ? undefined : { type: "tcp", address: String(port) };
}

/** Says where the host listens, how many tools it has and what to type next; later, when the game or an adapter comes. */
function greet({ running: { host, bridgePath }, reporter, transport, notes }: Listening, bridgeFile?: string): void {
  const address = describeTransport(transport);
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
    reporter.say(`gabp-host: Adapter ${quote(status.name)} has ${status.connected ? `joined: ${tools()}` : "left"}`);
  });
}
