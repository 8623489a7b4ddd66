import type { Manifest } from "../manifest/manifest.ts";
import { ManifestError } from "../manifest/problem.ts";
import { ToolNames } from "../mcp/tool_names.ts";

/** Throws if two of the manifest's tools would have one name in MCP. Adapters' tools come too late to stop a start. */
export function requireDistinctMcpNames(manifest: Manifest): void {
  const { clashes } = new ToolNames(Object.keys(manifest.tools ?? {}).map((name) => ({ name })));
  if (clashes.size > 0) throw new ManifestError(manifest.path!, [...clashes.values()].map((message) => ({ message })));
}
