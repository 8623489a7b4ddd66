import { ACTION_KINDS } from "../actions/kinds.ts";
import { RESULT_KEYS } from "../actions/result_keys.ts";
import type { JsonSchema } from "../schema/json_schema.ts";
import { listOf } from "../text/wording.ts";
import base from "./base.schema.json" with { type: "json" };

/** The schema of a manifest: the base, with what each action kind declares. `deno task schema` writes it out for editors. */
export const MANIFEST_SCHEMA: JsonSchema = withKinds(base as JsonSchema);

function withKinds(schema: JsonSchema): JsonSchema {
  const { action, tool, resource, stopStep } = schema.$defs as Record<string, JsonSchema>;
  const kinds = listOf(ACTION_KINDS.map(({ key }) => key), "and");
  action.description = `One of ${kinds}, with what its output becomes.`;
  action.properties = Object.assign({}, ...ACTION_KINDS.map(({ keys }) => keys), RESULT_KEYS);
  for (const key of Object.keys(action.properties!)) {
    for (const entry of [tool, resource, stopStep]) {
      entry.properties![key] = { $ref: `#/$defs/action/properties/${key}` };
    }
  }
  for (const { settings } of ACTION_KINDS) {
    if (settings === undefined) continue;
    const parent = settings.path.slice(0, -1).reduce((table, key) => table.properties![key], schema);
    // Messages name tables in this order, in which the game's settings come before what it offers.
    const tables = Object.entries(parent.properties!);
    const place = parent === schema ? tables.findIndex(([name]) => name === "tools") : tables.length;
    parent.properties = Object.fromEntries(tables.toSpliced(place, 0, [settings.path.at(-1)!, settings.schema]));
  }
  return schema;
}
