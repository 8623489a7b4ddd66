import { findBridges } from "../../gabp/bridge_file.ts";
import { ConnectionError } from "../../client/link.ts";
import { dialer, type Target } from "../../client/target.ts";
import { LastingService, type Provider } from "../../client/lasting_service.ts";
import { RemoteService } from "../../client/remote_service.ts";
import { DEFAULT_LIMITS } from "../../host/limits.ts";
import { StdioEndpoint } from "../../mcp/stdio.ts";
import { stdioStream } from "../../system/byte_stream.ts";
import { AttachOrHost, MCP_CLIENT } from "../../app/attach_or_host.ts";
import { type Command, type Invocation, UsageError } from "../command.ts";
import { MANIFEST_FLAG } from "../manifest_choice.ts";
import { Reporter } from "../../app/reporter.ts";
import { namedServer, SERVER_FLAGS } from "../server_choice.ts";

export const command: Command = {
  usage: "[FLAGS] [-- GAME…]",
  details:
    "If a host already serves the manifest, this attaches to it. Otherwise it hosts the manifest, and launches\n" +
    "the game when a request first needs it. With --port, --pipe or --bridge-file it fronts any GABP server.\n" +
    `"gabp-host config claude" prints the entry for an MCP client's settings.`,
  flags: { manifest: MANIFEST_FLAG, ...SERVER_FLAGS, quiet: { help: "Do not show the game's output on stderr" } },
  words: { least: 0, most: 0 },
  takesGame: true,
  examples: ["gabp-host mcp --manifest /games/openttd/gabp.toml", "GABP_TOKEN=… gabp-host mcp --port 4000"],

  async run(invocation): Promise<number> {
    invocation.atMostOne("manifest", ...Object.keys(SERVER_FLAGS));
    const target = namedServer(invocation);
    if (target !== undefined && invocation.gameCommand !== undefined) {
      throw new UsageError(`A server that is fronted has its own game: remove the game after "--"`);
    }
    const reporter = new Reporter();
    const say = (text: string): void => reporter.say(`gabp-host: ${text}`);
    if (Deno.stdin.isTerminal()) say("This command is for an MCP client to run. Ctrl-C ends it.");
    try {
      return await (target === undefined ? serveManifest(invocation, reporter, say) : front(target, say));
    } finally {
      await reporter.flush();
    }
  },
};

async function serveManifest(invocation: Invocation, reporter: Reporter, say: (text: string) => void): Promise<number> {
  const source = new AttachOrHost(invocation, reporter);
  const service = new LastingService((isNeeded) => source.search(isNeeded), await source.start(), say);
  const endpoint = new StdioEndpoint(stdioStream(), service, source.limits, say);
  const code = await Promise.race([endpoint.ended, source.stopped]);
  await Promise.all([source.stop(), endpoint.close()]);
  return code;
}

async function front(named: Target, say: (text: string) => void): Promise<number> {
  const target = { ...named, token: Deno.env.get("GABP_TOKEN") || undefined };
  // This throws for a port or a pipe without a token, which no waiting would mend.
  dialer(target);
  const search = async (): Promise<Provider> => {
    // Other games' bridge files may lie beside this one's, and the manifest tells them apart after a restart.
    if (target.bridgeFile) target.manifest ??= findBridges(target.bridgeFile)[0]?.bridge.metadata.manifest;
    const remote = await RemoteService.connect({ ...target, clientInfo: MCP_CLIENT });
    say(`Serving MCP for ${remote.app.name}, attached to ${remote.address}`);
    return remote;
  };
  // An agent is often started before its game.
  const first = await search().catch((error) => {
    if (!(error instanceof ConnectionError)) throw error;
    return void say(`${error.message}. Its tools will be listed once it is there.`);
  });
  const endpoint = new StdioEndpoint(stdioStream(), new LastingService(search, first, say), DEFAULT_LIMITS, say);
  const code = await endpoint.ended;
  await endpoint.close();
  return code;
}
