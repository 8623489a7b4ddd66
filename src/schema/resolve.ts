import { isObject, type JsonObject, own } from "../text/json.ts";
import type { JsonSchema } from "./json_schema.ts";

/** The names that other languages give JSON's types, which adapters and other servers let slip. */
const TYPE_NAMES: [RegExp, string][] = [
  [/^(string|str|char|guid)$/i, "string"],
  [/^(u?int(16|32|64|eger)?|u?long|u?short|s?byte)$/i, "integer"],
  [/^(single|float|double|decimal|number)$/i, "number"],
  [/^bool(ean)?$/i, "boolean"],
  [/\[\]$|^(I?List|IEnumerable)`1$|^(array|list)$/i, "array"],
  [/^(object|dict|dictionary)$/i, "object"],
  [/^null$/i, "null"],
];

/** JSON Schema's name for a type, also from its name in .NET or Python. */
export function jsonTypeNamed(name: unknown): string | undefined {
  return typeof name === "string" ? TYPE_NAMES.find(([pattern]) => pattern.test(name))?.[1] : undefined;
}

/** The narrowest type of a JSON value. An exact 64-bit integer is an object to `typeof`. */
export function typeOfValue(value: unknown): string {
  if (value === null) return "null";
  if (Array.isArray(value)) return "array";
  return Number.isInteger(value) || (typeof value === "object" && !isObject(value)) ? "integer" : typeof value;
}

/** The values that `const` or `enum` allow. */
export function choicesOf(schema: JsonSchema): unknown[] | undefined {
  if (schema.const !== undefined) return [schema.const];
  return Array.isArray(schema.enum) && schema.enum.length > 0 ? schema.enum : undefined;
}

/** The types that a schema of any quality allows, by its `type` or its choices. With none, it allows all. */
export function allowedTypes(schema: JsonSchema): string[] {
  const named = [schema.type ?? []].flat().map(jsonTypeNamed);
  const declared = named.includes(undefined) ? [] : named as string[];
  const types = new Set(declared.length > 0 ? declared : choicesOf(schema)?.map(typeOfValue));
  if (types.size > 0 && schema.nullable === true) types.add("null");
  if (types.has("number")) types.delete("integer");
  return [...types];
}

export function propertiesOf(schema: JsonSchema): JsonObject {
  return isObject(schema.properties) ? schema.properties : {};
}

export function requiredOf({ required }: JsonSchema): string[] {
  return Array.isArray(required) ? required.filter((name) => typeof name === "string") : [];
}

/** The schemas of an array's first items, and that of the rest, in the words of any draft. */
export function itemsOf({ items, prefixItems, additionalItems }: JsonSchema): { first: unknown[]; rest: unknown } {
  if (Array.isArray(items)) return { first: items, rest: additionalItems };
  return { first: Array.isArray(prefixItems) ? prefixItems : [], rest: items };
}

/** The branches of `anyOf`, or else of `oneOf`, and the schema without them. */
export function splitBranches(schema: JsonSchema): { branches: unknown[]; shared: JsonSchema } {
  const keyword = ["anyOf", "oneOf"].find((it) => Array.isArray(schema[it]) && schema[it].length > 0);
  if (keyword === undefined) return { branches: [], shared: schema };
  const { [keyword]: branches, ...shared } = schema;
  return { branches: branches as unknown[], shared };
}

/** What a `$ref` names inside its document, by a pointer, an `$anchor` or an `$id`. */
export function referenced(reference: string, root: JsonSchema): unknown {
  const [, base, fragment] = /^([^#]*)#?(.*)$/s.exec(reference)!;
  const document = base === "" ? root : findIn(root, (it) => it.$id === base);
  if (fragment === "") return document;
  if (!fragment.startsWith("/")) return findIn(document, (it) => it.$anchor === fragment || it.$id === `#${fragment}`);
  try {
    return decodeURIComponent(fragment).split("/").slice(1)
      .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"))
      .reduce((at, key) => typeof at === "object" && at !== null ? own(at as JsonObject, key) : undefined, document);
  } catch {
    // A stray percent sign.
    return undefined;
  }
}

/**
 * A schema with its `$ref` and `allOf` merged into it, one level deep. It allows at least what the original does.
 * `follow` gives a reference's target.
 */
export function merged(schema: unknown, follow: (reference: string) => unknown): JsonSchema {
  const parts = new Set([schema]);
  const properties = new Map<string, unknown>();
  let result: JsonSchema = {};
  for (const part of parts) {
    if (!isObject(part)) continue;
    const { $ref, allOf, ...keywords } = part as JsonSchema;
    if (typeof $ref === "string") parts.add(follow($ref));
    if (Array.isArray(allOf)) allOf.forEach((each) => parts.add(each));
    for (const [name, inner] of Object.entries(propertiesOf(keywords))) {
      properties.set(name, properties.has(name) ? { allOf: [properties.get(name), inner] } : inner);
    }
    const required = [...new Set([...requiredOf(result), ...requiredOf(keywords)])];
    result = { ...keywords, ...result, ...required.length > 0 && { required } };
  }
  return properties.size > 0 ? { ...result, properties: Object.fromEntries(properties) as never } : result;
}

function findIn(value: unknown, isWanted: (schema: JsonObject) => boolean): unknown {
  const queue = [value];
  for (const each of queue) {
    if (isObject(each) && isWanted(each)) return each;
    if (typeof each === "object" && each !== null) Object.values(each).forEach((inner) => queue.push(inner));
  }
  return undefined;
}
