import type { ActionEntry } from "../manifest/manifest.ts";
import { compilePattern, groupNames } from "../text/pattern.ts";
import type { JsonSchema } from "../schema/json_schema.ts";

/** The schema of an action's result: `output_schema`, or else what `output` and the patterns make of it. */
export function resultSchema({ output, http, match, match_all, output_schema }: ActionEntry): JsonSchema {
  if (output_schema !== undefined) return output_schema;
  const string = { type: "string" };
  const truncated = { type: "boolean" };
  const object = (properties: Record<string, JsonSchema>): JsonSchema => ({ type: "object", properties });
  const groups = (pattern: string): JsonSchema =>
    object(Object.fromEntries(groupNames(compilePattern(pattern)).map((name) => [name, string])));
  if (match !== undefined) return groups(match);
  if (match_all !== undefined) return object({ matches: { type: "array", items: groups(match_all) }, truncated });
  if (output === "json" || (output === undefined && http !== undefined)) return {};
  if (output === "image") return object({ mimeType: string, data: { ...string, contentEncoding: "base64" } });
  if (output === "lines") return object({ lines: { type: "array", items: string }, truncated });
  return object({ text: string, truncated });
}
