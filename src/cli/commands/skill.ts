import { RemoteService } from "../../client/remote_service.ts";
import { OWNER } from "../../host/access.ts";
import type { Service } from "../../host/service.ts";
import { findManifest } from "../../manifest/find.ts";
import { skillFile } from "../../mcp/skill_file.ts";
import { attachTo } from "../../app/attach_or_host.ts";
import type { Command, Invocation } from "../command.ts";
import { hostingFor } from "../../app/hosting.ts";
import { runThenStop } from "../../app/lifetime.ts";
import { MANIFEST_FLAG } from "../manifest_choice.ts";
import { namedServer, SERVER_FLAGS } from "../server_choice.ts";

export const command: Command = {
  usage: "[FLAGS] [-- GAME…]",
  details:
    "It asks the host that serves the manifest. Without one it runs a temporary host, which launches the game\n" +
    "only if the game announces tools of its own. With a role's token in GABP_TOKEN, it describes what that role sees.",
  flags: { manifest: MANIFEST_FLAG, ...SERVER_FLAGS },
  words: { least: 0, most: 0 },
  takesGame: true,
  examples: ["gabp-host skill > .claude/skills/openttd/SKILL.md"],

  async run(invocation): Promise<number> {
    invocation.atMostOne("manifest", ...Object.keys(SERVER_FLAGS));
    const target = namedServer(invocation);
    const token = Deno.env.get("GABP_TOKEN") || undefined;
    const remote = target === undefined
      ? await attachTo(invocation.text("manifest") ?? findManifest())
      : await RemoteService.connect({ ...target, token });
    return remote === undefined ? await fromTemporaryHost(invocation, token) : await print(remote);
  },
};

async function fromTemporaryHost(invocation: Invocation, token: string | undefined): Promise<number> {
  const { running, reporter } = await hostingFor(invocation, { quiet: true });
  const { host, manifest } = running;
  return await runThenStop(running, reporter, async () => {
    if (manifest.adapters?.port !== undefined) running.serveAdapters(manifest.adapters.port);
    const identity = token && host.access.identify(token) || OWNER;
    return await print(await host.admit(identity, { via: "mcp", peer: "stdio", client: "gabp-host skill" }));
  }, 1);
}

async function print(service: Service): Promise<number> {
  try {
    console.log(await skillFile(service));
    return 0;
  } finally {
    service.close();
  }
}
