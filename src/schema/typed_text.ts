import { exactInteger, isObject, own, parseExactJson } from "../text/json.ts";
import { type JsonSchema, typesOf } from "./json_schema.ts";

const INTEGER = /^[+-]?\d+$/;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const BOOLEANS = new Map([
  ...["true", "yes", "on", "1"].map((word) => [word, true] as const),
  ...["false", "no", "off", "0"].map((word) => [word, false] as const),
]);

/**
 * Turns the text inside a value into the numbers and booleans that a schema declares.
 * Text that does not read as its type stays text, and is reported to `onMisfit`.
 */
export function typedText(
  value: unknown,
  schema: JsonSchema | undefined,
  onMisfit?: (name: string, text: string, type: string) => void,
  name = "",
): unknown {
  if (schema === undefined) return value;
  if (Array.isArray(value)) return value.map((item) => typedText(item, schema.items, onMisfit, name));
  if (isObject(value)) {
    return Object.fromEntries(
      Object.entries(value).map(([key, inner]) => [key, typedText(inner, own(schema.properties, key), onMisfit, key)]),
    );
  }
  const types = typesOf(schema);
  if (typeof value !== "string" || types.includes("string")) return value;
  const scalars = types.filter((type) => type === "integer" || type === "number" || type === "boolean");
  for (const type of scalars) {
    const typed = read(value.trim(), type);
    if (typed !== undefined) return typed;
  }
  if (value === "" && types.includes("null")) return null;
  if (scalars.length > 0) onMisfit?.(name, value, scalars[0]);
  return value;
}

function read(text: string, type: string): unknown {
  if (type === "boolean") return BOOLEANS.get(text.toLowerCase());
  if (INTEGER.test(text)) return exactInteger(text);
  return type === "number" && NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

/** What a person has typed for one parameter, as the type that its schema declares, JSON included. */
export function typedValue(text: string, schema: JsonSchema): unknown {
  const types = typesOf(schema);
  const choice = schema.enum?.find((each) => each === text) ??
    schema.enum?.find((each) => JSON.stringify(each) === text);
  if (choice !== undefined) return choice;
  if (types.includes("string")) return text;
  const json = tryJson(text);
  if (types.length === 0) return json === undefined ? text : json;
  if (json === null && types.includes("null")) return null;
  if (/^\s*\[/.test(text) && types.includes("array")) return json ?? text;
  if (/^\s*\{/.test(text) && types.includes("object")) return json ?? text;
  const scalar = typedText(text, schema);
  if (scalar !== text || !types.includes("array")) return scalar;
  return [typedValue(text, schema.items ?? {})];
}

function tryJson(text: string): unknown {
  try {
    const value = parseExactJson(text);
    // A name such as 1e999 is not a number that JSON can carry.
    return typeof value === "number" && !Number.isFinite(value) ? undefined : value;
  } catch {
    return undefined;
  }
}
