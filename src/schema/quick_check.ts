import { isObject } from "../text/json.ts";
import type { JsonSchema } from "./json_schema.ts";

/** True means that the value is valid. False means only that the full validator must look at it. */
export type QuickCheck = (value: unknown) => boolean;

const SURE: QuickCheck = () => true;
const UNSURE: QuickCheck = () => false;
/** Annotations, and the branches that go with an `if`. */
const IGNORED = new Set(
  "description title default examples deprecated readOnly writeOnly $schema $comment $defs then else".split(" "),
);
const MEMBER_KEYWORDS = new Set(["properties", "required", "additionalProperties"]);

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
 * every value that it visits, which was half of the cost of a small call. A `$ref` is followed only into a `document`,
 * which must have no `$id` inside it.
 */
export function quickCheck(schema: JsonSchema | boolean, document?: JsonSchema): QuickCheck {
  if (!isObject(schema)) return schema === true ? SURE : UNSURE;
  const checks: QuickCheck[] = [];
  let hasMembers = false;
  for (const keyword of Object.keys(schema)) {
    if (MEMBER_KEYWORDS.has(keyword) || (keyword === "type" && schema.type === "object")) hasMembers = true;
    else if (!IGNORED.has(keyword) && !keyword.startsWith("x-")) checks.push(keywordCheck(keyword, schema, document));
  }
  if (hasMembers) checks.push(membersCheck(schema, document));
  if (checks.length === 1) return checks[0];
  return (value) => {
    for (let at = 0; at < checks.length; at++) if (!checks[at](value)) return false;
    return true;
  };
}

/** A keyword says nothing about a value of another type. An exact 64-bit integer is left to the validator. */
function isPlain(value: unknown): boolean {
  const type = typeof value;
  return type === "string" || type === "number" || type === "boolean" || Array.isArray(value) || isObject(value);
}

function keywordCheck(keyword: string, schema: JsonSchema, document?: JsonSchema): QuickCheck {
  const limit = schema[keyword] as number & string & unknown[] & JsonSchema;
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
      return (value) => Array.isArray(value) ? value.length >= limit : isPlain(value);
    case "maxItems":
      return (value) => Array.isArray(value) ? value.length <= limit : isPlain(value);
    case "uniqueItems":
      return (value) => Array.isArray(value) && new Set(value.map(canonicalJson)).size === value.length;
    case "minimum":
      return (value) => typeof value === "number" ? value >= limit : isPlain(value);
    case "exclusiveMinimum":
      return (value) => typeof value === "number" ? value > limit : isPlain(value);
    case "maximum":
      return (value) => typeof value === "number" ? value <= limit : isPlain(value);
    case "minLength":
      // A character may take two units.
      return (value) => typeof value === "string" ? Math.ceil(value.length / 2) >= limit : isPlain(value);
    case "maxLength":
      return (value) => typeof value === "string" ? value.length <= limit : isPlain(value);
    case "pattern": {
      const pattern = new RegExp(limit, "u");
      return (value) => typeof value === "string" ? pattern.test(value) : isPlain(value);
    }
    case "items": {
      const item = quickCheck(limit, document);
      return (value) => Array.isArray(value) ? value.every((each) => item(each)) : isPlain(value);
    }
    case "maxProperties":
      return (value) => isObject(value) ? Object.keys(value).length <= limit : isPlain(value);
    case "propertyNames": {
      const name = quickCheck(limit, document);
      return (value) => isObject(value) && Object.keys(value).every((key) => name(key));
    }
    case "patternProperties": {
      if (!isObject(limit)) return UNSURE;
      const patterns = Object.keys(limit).map((pattern) => new RegExp(pattern, "u"));
      return (value) =>
        isObject(value) ? !Object.keys(value).some((key) => patterns.some((it) => it.test(key))) : isPlain(value);
    }
    case "if":
      return branchCheck(schema, document);
    case "$ref": {
      const pointer = String(limit);
      if (document === undefined || !/^#(\/[\w$]+)*$/.test(pointer)) return UNSURE;
      const target = pointer.split("/").slice(1).reduce((parent, key) => parent?.[key] as JsonSchema, document);
      // It is compiled when a value gets there, since a schema may refer to itself.
      let check: QuickCheck | undefined;
      return (value) => (check ??= quickCheck(target, document))(value);
    }
    default:
      return UNSURE;
  }
}

/** `if`, `then` and `else`, where the condition is one type. Of any other, a quick check cannot say that it fails. */
function branchCheck(schema: JsonSchema, document?: JsonSchema): QuickCheck {
  const { if: condition, then: whenMet = true, else: otherwise = true } = schema as Record<
    string,
    JsonSchema | boolean
  >;
  const isOneType = isObject(condition) && Object.keys(condition).length === 1 && condition.type !== "integer";
  const isMet = isOneType && TYPES.get(condition.type);
  if (!isMet) return UNSURE;
  const [met, unmet] = [quickCheck(whenMet, document), quickCheck(otherwise, document)];
  return (value) => isPlain(value) && (isMet(value) ? met(value) : unmet(value));
}

/** JSON that is the same for values that are equal, in whichever order their keys came. */
function canonicalJson(value: unknown): string {
  const sorted = (_key: string, inner: unknown): unknown =>
    isObject(inner) ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => a < b ? -1 : 1)) : inner;
  return JSON.stringify(value, sorted);
}

interface Member {
  schema: JsonSchema | boolean;
  check?: QuickCheck;
  needed: number;
}

/** All of `MEMBER_KEYWORDS`, and the type `object`, in one pass over the value's keys. */
function membersCheck(
  { type, properties = {}, required = [], additionalProperties = true }: JsonSchema,
  document?: JsonSchema,
): QuickCheck {
  if (!Array.isArray(required)) return UNSURE;
  const needed = new Set(required);
  // Most of a document is never used, so there a member is compiled by its first value.
  const member = (schema: JsonSchema | boolean, isNeeded: boolean): Member => ({
    schema,
    check: document === undefined ? quickCheck(schema) : undefined,
    needed: +isNeeded,
  });
  const members = new Map(Object.entries(properties).map(([key, schema]) => [key, member(schema, needed.has(key))]));
  const other = member(additionalProperties, false);
  return (value) => {
    if (!isObject(value)) return type !== "object" && isPlain(value);
    let missing = required.length;
    for (const key in value) {
      const it = members.get(key) ?? other;
      if (!(it.check ??= quickCheck(it.schema, document))(value[key])) return false;
      missing -= it.needed;
    }
    return missing === 0;
  };
}
