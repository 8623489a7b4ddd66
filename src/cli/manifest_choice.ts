import type { ManifestChoice } from "../app/manifest_choice.ts";
import type { Flag, Invocation } from "./command.ts";

export const MANIFEST_FLAG: Flag = {
  value: "FILE",
  help: "Default: gabp.toml or gabp.json here, or beside the executable",
};

/** What `--manifest` and `-- GAME…` say. */
export function manifestChoice(invocation: Invocation): ManifestChoice {
  return { manifest: invocation.text("manifest"), gameCommand: invocation.gameCommand };
}
