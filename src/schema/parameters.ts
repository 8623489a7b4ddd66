import { isObject } from "../text/json.ts";
import { type JsonSchema, typesOf } from "./json_schema.ts";
import { choicesOf, referenced, typeOfValue } from "./resolve.ts";

const DEEPEST = 8;

/** One property of an object schema. */
export interface Parameter {
  name: string;
  /** With `type` listing every type that it allows, through references, alternatives and enums. */
  schema: JsonSchema;
  isRequired: boolean;
}

/** The properties of a schema from any server, which may be malformed. */
export function parametersOf(root: JsonSchema): Parameter[] {
  const { properties, required } = flatten(root, root);
  return Object.entries(isObject(properties) ? properties : {}).map(([name, schema]) => ({
    name,
    schema: flatten(schema, root),
    isRequired: Array.isArray(required) && required.includes(name),
  }));
}

/** The schema for an argument of this name, declared or not. */
export function schemaFor(name: string, root: JsonSchema): JsonSchema {
  return parametersOf(root).find((it) => it.name === name)?.schema ?? flatten(root.additionalProperties, root);
}

function flatten(given: unknown, root: JsonSchema, depth = 0): JsonSchema {
  if (!isObject(given) || depth > DEEPEST) return {};
  const inner = (each: unknown): JsonSchema => flatten(each, root, depth + 1);
  const schema: JsonSchema = { ...typeof given.$ref === "string" && inner(referenced(given.$ref, root)), ...given };
  const branches = [schema.anyOf, schema.oneOf, schema.allOf].filter(Array.isArray).flat().map(inner);
  const choices = choicesOf(schema);
  const type = schema.type ?? [...new Set(choices?.map(typeOfValue) ?? branches.flatMap(typesOf))];
  const items = schema.items ?? branches.find((branch) => branch.items)?.items;
  return { ...schema, type, enum: choices, items: items && inner(items) };
}
