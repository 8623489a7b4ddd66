import { isObject } from "../text/json.ts";
import type { JsonSchema } from "./json_schema.ts";

/** True means that the value is valid. False means only that the full validator must look at it. */
export type QuickCheck = (value: unknown) => boolean;

const UNSURE: QuickCheck = () => false;
const ANNOTATIONS =
  /^(description|title|default|examples|deprecated|readOnly|writeOnly|\$schema|\$comment|\$defs|x-.*)$/;

const OBJECT_KEYWORDS = ["type", "properties", "required", "additionalProperties"];

const TYPES = new Map<unknown, QuickCheck>([
  ["string", (value) => typeof value === "string"],
  ["integer", Number.isInteger],
  ["number", (value) => typeof value === "number"],
  ["boolean", (value) => typeof value === "boolean"],
  ["null", (value) => value === null],
  ["array", Array.isArray],
  ["object", isObject],
]);

/**
 * Compiles the keywords that most schemas are made of. The validator interprets a schema and builds a location for
 * every value that it visits, which was half of the cost of a small call.
 */
export function quickCheck(schema: JsonSchema | boolean): QuickCheck {
  if (!isObject(schema)) return schema === true ? () => true : UNSURE;
  const hasMembers = schema.type === "object";
  const checks = Object.entries(schema)
    .filter(([keyword]) => !ANNOTATIONS.test(keyword) && !(hasMembers && OBJECT_KEYWORDS.includes(keyword)))
    .map(([keyword, limit]) => keywordCheck(keyword, limit as never));
  if (hasMembers) checks.push(objectCheck(schema));
  if (checks.length === 1) return checks[0];
  return (value) => {
    for (let at = 0; at < checks.length; at++) if (!checks[at](value)) return false;
    return true;
  };
}

// A keyword is trusted only on a value of its own type, so that a null or an exact 64-bit integer is left to the validator.
function keywordCheck(keyword: string, limit: number & string & unknown[] & JsonSchema): QuickCheck {
  switch (keyword) {
    case "type": {
      const types = [limit].flat().map((type) => TYPES.get(type) ?? UNSURE);
      return types.length === 1 ? types[0] : (value) => types.some((isOfType) => isOfType(value));
    }
    case "const":
      return (value) => value === limit;
    case "enum": {
      const choices = new Set(Array.isArray(limit) ? limit as unknown[] : []);
      return (value) => choices.has(value);
    }
    case "minItems":
      return (value) => Array.isArray(value) && value.length >= limit;
    case "maxItems":
      return (value) => Array.isArray(value) && value.length <= limit;
    case "uniqueItems":
      return (value) => Array.isArray(value) && new Set(value.map(canonicalJson)).size === value.length;
    case "minimum":
      return (value) => typeof value === "number" && value >= limit;
    case "maximum":
      return (value) => typeof value === "number" && value <= limit;
    case "minLength":
      // A character may take two units.
      return (value) => typeof value === "string" && Math.ceil(value.length / 2) >= limit;
    case "maxLength":
      return (value) => typeof value === "string" && value.length <= limit;
    case "pattern": {
      const pattern = new RegExp(limit, "u");
      return (value) => typeof value === "string" && pattern.test(value);
    }
    case "items": {
      const item = quickCheck(limit);
      return (value) => Array.isArray(value) && value.every((each) => item(each));
    }
    default:
      return UNSURE;
  }
}

/** JSON that is the same for values that are equal, in whichever order their keys came. */
function canonicalJson(value: unknown): string {
  const sorted = (_key: string, inner: unknown): unknown =>
    isObject(inner) ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => a < b ? -1 : 1)) : inner;
  return JSON.stringify(value, sorted);
}

/** All of `OBJECT_KEYWORDS` in one pass over the value's keys. */
function objectCheck({ properties = {}, required = [], additionalProperties = true }: JsonSchema): QuickCheck {
  if (!Array.isArray(required)) return UNSURE;
  const needed = new Set(required);
  const members = new Map(
    Object.entries(properties).map((
      [key, schema],
    ) => [key, { check: quickCheck(schema), needed: +needed.has(key) }]),
  );
  const other = { check: quickCheck(additionalProperties), needed: 0 };
  return (value) => {
    if (!isObject(value)) return false;
    let missing = required.length;
    for (const key in value) {
      const { check, needed } = members.get(key) ?? other;
      if (!check(value[key])) return false;
      missing -= needed;
    }
    return missing === 0;
  };
}
