import type { ManifestData } from "../manifest/manifest.ts";
import { AllowedKeys } from "../screen/allowed_keys.ts";
import { call, evaluate, set } from "./tools/edit.ts";
import type { EngineSpec } from "./tools/engine_tool.ts";
import { get, tree } from "./tools/inspect.ts";
import { step } from "./tools/step.ts";

/** The tools that `[engine]` adds to those of its screen. */
export function engineTools({ engine, screen }: ManifestData): EngineSpec[] {
  if (engine === undefined) return [];
  const tools = [tree, get, step, ...engine.edit ? [set, call, evaluate] : []];
  return tools.map((tool) => tool({ ...engine, allowed: new AllowedKeys(screen?.keys, "window") }));
}
