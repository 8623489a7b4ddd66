import { isObject, type JsonObject, own } from "../text/json.ts";
import type { JsonSchema } from "./json_schema.ts";

type Filler = (value: JsonObject) => JsonObject;

/** Prepares the filling in of a schema's defaults, nested objects included. Without any defaults there is no filler. */
export function defaultsFiller(schema: JsonSchema): Filler | undefined {
  const defaults: [string, unknown][] = [];
  const nested: [string, Filler][] = [];
  for (const [name, property] of Object.entries(schema.properties ?? {})) {
    if (property.default !== undefined) defaults.push([name, property.default]);
    const filler = defaultsFiller(property);
    if (filler !== undefined) nested.push([name, filler]);
  }
  if (defaults.length === 0 && nested.length === 0) return undefined;
  const base = Object.fromEntries(defaults);
  return (value) => {
    const filled: JsonObject = { ...base, ...value };
    for (const [name, filler] of nested) {
      const inner = own(filled, name);
      if (isObject(inner)) filled[name] = filler(inner);
    }
    return filled;
  };
}
