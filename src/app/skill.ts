import { RemoteService } from "../client/remote_service.ts";
import type { Target } from "../client/target.ts";
import { findManifest } from "../manifest/find.ts";
import { skillFile } from "../mcp/skill_file.ts";
import type { Service } from "../service/service.ts";
import { givenToken } from "../system/token.ts";
import { admitOnStdio, attachTo, missingHomeWarning } from "./attach_or_host.ts";
import { createHosting } from "./hosting.ts";
import { runThenStop } from "./lifetime.ts";
import type { ManifestChoice } from "./manifest_choice.ts";

/**
 * Hands `show` the skill file of `server`, or else of the manifest's running host, or else of a temporary one.
 * Returns the exit code.
 */
export async function describeSkill(
  server: Target | undefined,
  choice: ManifestChoice,
  show: (text: string) => Promise<void>,
): Promise<number> {
  const describe = async (service: Service): Promise<number> => {
    try {
      await show(await skillFile(service));
      return 0;
    } finally {
      service.close();
    }
  };
  const remote = server === undefined
    ? await attachTo(choice.manifest ?? findManifest())
    : await RemoteService.connect({ ...server, token: givenToken() });
  if (remote !== undefined) return await describe(remote);

  const hosting = await createHosting({ ...choice, quiet: true });
  const { running } = hosting;
  const warning = missingHomeWarning();
  if (warning !== undefined) running.host.report(warning);
  return await runThenStop(hosting, async () => {
    if (running.manifest.adapters?.port !== undefined) running.serveAdapters(running.manifest.adapters.port);
    return await describe(await admitOnStdio(running, "gabp-host skill"));
  }, 1);
}
