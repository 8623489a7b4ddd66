import { appOf } from "../manifest/load.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { ManifestError } from "../manifest/problem.ts";
import { longNameWarning, ToolNames } from "../mcp/tool_names.ts";
import { type Problem, problem } from "../schema/problem.ts";

/** Throws if two of the manifest's tools would have one name in MCP. Adapters' tools come too late to stop a start. */
export function requireDistinctMcpNames(manifest: Manifest): void {
  const { clashes } = new ToolNames(Object.keys(manifest.tools ?? {}).map((name) => ({ name })));
  if (clashes.size > 0) throw new ManifestError(manifest.path!, [...clashes.values()].map((message) => ({ message })));
}

/** The name of the game's entry in a client's settings, unless the user chooses one: `LÖVE Coins` → `love-coins`. */
export function defaultEntryName(manifest: Manifest): string {
  const plain = appOf(manifest).name.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  return plain.match(/[a-z0-9]+/g)?.join("-") ?? "game";
}

/** The tools whose names are too long once a client has put that of the entry in front. */
export function longMcpNames(manifest: Manifest, entry: string = defaultEntryName(manifest)): Problem[] {
  return Object.keys(manifest.tools ?? {}).flatMap((name) => {
    const cause = longNameWarning(name, entry);
    const fix = `shorten it, or the entry's name with "config --name"`;
    return cause === undefined ? [] : [problem(["tools", name], `is too long: ${cause}; ${fix}`)];
  });
}
