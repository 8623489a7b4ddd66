import type { Manifest } from "../manifest/manifest.ts";
import type { ToolDescriptor } from "../service/service.ts";
import { describeTool } from "../service/tool.ts";

/** The tools that a manifest's `[screen]` and `[engine]` will add, but for those whose names the manifest takes itself. */
export async function addedScreenTools(manifest: Partial<Manifest>): Promise<ToolDescriptor[]> {
  const { screen, engine, tools = {} } = manifest;
  if (screen === undefined) return [];
  const { screenTools } = await import("../screen/tools.ts");
  const ofEngine = engine ? (await import("../engine/tools.ts")).engineTools(manifest) : [];
  return [...screenTools(screen, engine), ...ofEngine].filter(({ name }) => !Object.hasOwn(tools, name)).map(
    describeTool,
  );
}
