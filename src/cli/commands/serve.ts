import { defaultBridgePath, readBridge } from "../../gabp/bridge_file.ts";
import { describeTransport, type Transport } from "../../gabp/transport.ts";
import type { Manifest } from "../../manifest/manifest.ts";
import { stdioStream } from "../../system/byte_stream.ts";
import { pipeAddress } from "../../system/pipe.ts";
import { messageOf } from "../../text/wording.ts";
import { type Command, type Invocation, parsePort, UsageError } from "../command.ts";
import { greet } from "../greeting.ts";
import { type Hosting, hostingFor } from "../../app/hosting.ts";
import { runThenStop } from "../../app/lifetime.ts";
import { MANIFEST_FLAG } from "../manifest_choice.ts";
import { passTypedLines } from "../../app/typed_input.ts";

const SHORTEST_TOKEN = 32;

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
    "bridge-file": { value: "FILE", help: "Where to write the bridge file" },
    "adopt": { help: "Take token and transport from a bridge file that a bridge wrote" },
    "quiet": { help: "Do not show the game's output" },
  },
  words: { least: 0, most: 0 },
  takesGame: true,
  examples: ["gabp-host", "gabp-host serve --manifest lobby.toml --port 4000", "gabp-host -- python3 game.py"],

  async run(invocation): Promise<number> {
    invocation.atMostOne("port", "pipe", "stdio", "adopt");
    invocation.atMostOne("stdio", "game-stdio");
    if (invocation.has("game-stdio") && invocation.gameCommand !== undefined) {
      throw new UsageError(`--game-stdio means that the game launched the host: remove it, or the game after "--"`);
    }
    const adopted = invocation.has("adopt")
      ? readBridge(invocation.text("bridge-file") ?? defaultBridgePath())
      : undefined;
    if (adopted?.transport.type === "stdio" && invocation.has("game-stdio")) {
      throw new UsageError("The bridge file asks for GABP on stdio, which --game-stdio gives to the game");
    }
    const token = adopted?.token ?? (Deno.env.get("GABP_TOKEN") || undefined);
    const hosting = await hostingFor(invocation, { token, quiet: invocation.has("quiet") });
    const { running, reporter } = hosting;
    return await runThenStop(running, reporter, async () => {
      await open(
        hosting,
        invocation,
        adopted?.transport ?? chooseTransport(invocation, running.manifest),
        token !== undefined,
      );
      return await running.finished;
    });
  },
};

/** Listens first and launches last, so that a port that is taken costs no start of the game. */
async function open(
  { running, reporter, watch }: Hosting,
  invocation: Invocation,
  wanted: Transport,
  isTokenGiven: boolean,
): Promise<void> {
  const adapterPort = invocation.port("adapter-port") ?? running.manifest.adapters?.port;
  const notes: string[] = [];
  if (adapterPort !== undefined) notes.push(`Adapters connect to port ${running.serveAdapters(adapterPort)}`);
  const transport = await running.serveGabp(wanted);
  const mcpPort = invocation.port("mcp-port") ?? running.manifest.mcp?.port;
  if (mcpPort !== undefined) notes.push(...(await import("../../app/mcp_port.ts")).serveMcpPort(running, mcpPort));
  if (running.token.length < SHORTEST_TOKEN) {
    notes.push(`Warning: the token is short; GABP asks for ${SHORTEST_TOKEN} characters or more`);
  }

  try {
    if (!invocation.has("adopt")) {
      const usual = invocation.text("bridge-file") ?? defaultBridgePath();
      const written = running.advertise(usual, transport);
      notes.push(`Bridge file: ${written}`);
      if (written !== usual && adapterPort !== undefined && running.manifest.game?.command === undefined) {
        notes.push(`Warning: adapters will find the other host in ${usual}: stop that one first, or use --bridge-file`);
      }
    }
  } catch (error) {
    // Whoever gave us the token, as GABS does, needs no file to find us.
    if (!isTokenGiven || invocation.has("bridge-file")) throw error;
    notes.push(`Warning: ${messageOf(error)}`);
  }

  if (invocation.has("game-stdio")) running.game.serveParent(stdioStream()).then(() => running.finish(0));
  running.launch();
  watch();
  const ownsStdin = transport.type !== "stdio" && running.manifest.game?.command !== undefined;
  if (ownsStdin && passTypedLines(running, reporter)) notes.push("Lines that you type here go to the game's console");
  greet(running, reporter, describeTransport(transport), notes, invocation.text("bridge-file"));
}

function chooseTransport(invocation: Invocation, manifest: Manifest): Transport {
  if (invocation.has("stdio")) return { type: "stdio" };
  const pipe = invocation.text("pipe");
  if (pipe !== undefined) return { type: "pipe", address: pipeAddress(pipe) };
  const port = invocation.port("port") ?? parsePort(Deno.env.get("GABP_SERVER_PORT") || undefined, "GABP_SERVER_PORT");
  return { type: "tcp", address: String(port ?? manifest.server?.port ?? 0) };
}
