// A step's `check`. JSON Schema lets a keyword pass on a value of another type, and `properties` on a key that is
// missing. Here neither passes.
import { format as FORMATS } from "@cfworker/json-schema";
import { createChecker, ownChecker } from "../schema/checker.ts";
import { type JsonSchema, typesOf } from "../schema/json_schema.ts";
import type { Path, Violation } from "../schema/violations.ts";
import { isObject, type JsonObject, partAt, rounded } from "../text/json.ts";
import { whereLost } from "../text/suggest.ts";
import { quote } from "../text/wording.ts";
import type { PatternCompiler } from "./patterns.ts";

const SCHEMA = { $ref: "#" };
const SCHEMAS = { type: "array", items: SCHEMA, minItems: 1 };
const COUNT = { type: "integer", minimum: 0 };
const NUMBER = { type: "number" };
const TEXT = { type: "string" };
const TYPE = { enum: ["string", "integer", "number", "boolean", "array", "object", "null"] };

/** The keywords that a check may use, by the type that they ask for. */
const KEYWORDS: Record<string, Record<string, JsonSchema>> = {
  string: { pattern: TEXT, minLength: COUNT, maxLength: COUNT, format: { enum: Object.keys(FORMATS) } },
  number: {
    minimum: NUMBER,
    maximum: NUMBER,
    exclusiveMinimum: NUMBER,
    exclusiveMaximum: NUMBER,
    multipleOf: NUMBER,
    from: NUMBER,
    by: {
      type: ["number", "array"],
      items: NUMBER,
      minItems: 2,
      maxItems: 2,
      "x-expected": "a number, or the least and the most, as in [15, 40]",
    },
  },
  array: {
    items: SCHEMA,
    prefixItems: SCHEMAS,
    contains: SCHEMA,
    minContains: COUNT,
    maxContains: COUNT,
    minItems: COUNT,
    maxItems: COUNT,
    uniqueItems: { type: "boolean" },
  },
  object: {
    properties: { type: "object", additionalProperties: SCHEMA },
    required: { type: "array", items: TEXT },
    additionalProperties: { if: { type: "boolean" }, else: SCHEMA },
    propertyNames: SCHEMA,
    minProperties: COUNT,
    maxProperties: COUNT,
  },
  any: {
    type: { if: { type: "array" }, then: { items: TYPE, minItems: 1 }, else: TYPE },
    const: {},
    enum: { type: "array", minItems: 1 },
    allOf: SCHEMAS,
    anyOf: SCHEMAS,
    oneOf: SCHEMAS,
    not: SCHEMA,
    if: SCHEMA,
    then: SCHEMA,
    else: SCHEMA,
    description: TEXT,
  },
};
const HOLD_A_SCHEMA = ["items", "contains", "additionalProperties", "propertyNames", "not", "if", "then", "else"];
const HOLD_SCHEMAS = ["prefixItems", "allOf", "anyOf", "oneOf"];
const HOLD_A_TABLE = ["const", "properties", ...HOLD_A_SCHEMA];
// Under these, a stricter schema would let more values through.
const TURN_AROUND = ["not", "if"];
// These share the parts of a value out among their schemas.
const DESCEND = ["properties", "additionalProperties", "items", "prefixItems"];
const FEW_PASSES = 8;
const MOST_VISITS = 2_000_000;

/** All that is wrong with the schema of one check. */
export const schemaViolations: (schema: unknown) => readonly Violation[] = ownChecker({
  type: "object",
  "x-expected": "a JSON Schema, such as { minimum = 1 } (a plain value belongs under expect)",
  properties: Object.assign({}, ...Object.values(KEYWORDS)),
  additionalProperties: false,
  dependentRequired: {
    minContains: ["contains"],
    maxContains: ["contains"],
    then: ["if"],
    else: ["if"],
    from: ["by"],
    by: ["from"],
  },
});

/** One path of a `check`. `keys` are those under which it is written. */
export interface Check {
  keys: string[];
  schema: unknown;
}

/** TOML makes tables of `check.player.hp`, so a table under a key that takes none goes on with the path. */
export function checksIn(check: JsonObject, outer: string[] = []): Check[] {
  return Object.entries(check).flatMap(([key, schema]): Check[] => {
    const keys = [...outer, key];
    if (!isObject(schema)) return [{ keys, schema }];
    const { own = [], deeper = [] } = Object.groupBy(
      Object.entries(schema),
      ([name, value]) => isObject(value) && !HOLD_A_TABLE.includes(name) ? "deeper" : "own",
    );
    return [
      ...own.length > 0 || deeper.length === 0 ? [{ keys, schema: Object.fromEntries(own) }] : [],
      ...checksIn(Object.fromEntries(deeper), keys),
    ];
  });
}

/** A copy of a schema, in which `change` has been applied to each of the schemas directly inside it. */
export function mapSubschemas(schema: JsonSchema, change: (inner: JsonSchema, path: Path) => unknown): JsonSchema {
  const changed = (inner: unknown, ...path: Path): unknown => isObject(inner) ? change(inner, path) : inner;
  return Object.fromEntries(
    Object.entries(schema).map(([key, value]) => {
      if (HOLD_A_SCHEMA.includes(key)) return [key, changed(value, key)];
      if (HOLD_SCHEMAS.includes(key) && Array.isArray(value)) return [key, value.map((it, at) => changed(it, key, at))];
      if (key !== "properties" || !isObject(value)) return [key, value];
      return [key, Object.fromEntries(Object.entries(value).map(([name, it]) => [name, changed(it, key, name)]))];
    }),
  );
}

/**
 * Prepares a check with a valid schema. What it returns says how a result fails it, if it does. An agent's check fails
 * where it would stall the host.
 */
export function checker(
  keys: string[],
  schema: JsonSchema,
  compile: PatternCompiler,
  isAgents = false,
): (result: unknown) => string[] {
  const passes = isAgents ? passesOf(schema) : 0;
  const path = keys.flatMap((key) => key.split(".")).filter((key) => key !== "");
  const formats: Record<string, (text: string) => boolean> = {};
  /** The validator compiles a pattern itself, with an engine that backtracks. A format is the way to hand it ours. */
  const asFormat = (pattern: string): JsonSchema => {
    const [name, matcher] = [`pattern-${Object.keys(formats).length}`, compile(pattern)];
    formats[name] = (text) => matcher(text) !== undefined;
    return { format: name, "x-expected": `text that matches ${pattern}` };
  };
  const validate = createChecker(strict(rounded(schema) as JsonSchema, asFormat, true));
  return (result) => {
    const value = partAt(result, path);
    if (value === undefined) return [`the result has no ${whereLost(result, path)} to check`];
    if (passes > FEW_PASSES && passes * valuesIn(value) > MOST_VISITS) {
      return [
        `the check of ${quote(keys.join("."))} has too many alternatives for so large a value: check a smaller part`,
      ];
    }
    Object.assign(FORMATS, formats);
    try {
      return validate(value).map((violation) => describe(path, violation));
    } finally {
      for (const name of Object.keys(formats)) delete FORMATS[name];
    }
  };
}

/** How often a schema may go over the same value. `uniqueItems` compares each item with every other. */
function passesOf(schema: JsonSchema, isAlternative = false): number {
  let passes = isAlternative && schema.uniqueItems ? 100 : 0;
  mapSubschemas(schema, (inner, [keyword]) => {
    const repeats = !DESCEND.includes(String(keyword));
    passes += Number(repeats) + passesOf(inner, isAlternative || repeats);
  });
  return passes;
}

function valuesIn(value: unknown): number {
  if (typeof value !== "object" || value === null) return 1;
  return Object.values(value).reduce((sum: number, inner) => sum + valuesIn(inner), 1);
}

function strict(given: JsonSchema, asFormat: (pattern: string) => JsonSchema, tightens: boolean): JsonSchema {
  const { pattern, from, by, allOf = [], ...schema } = mapSubschemas(
    given,
    (inner, [keyword]) => strict(inner, asFormat, tightens && !TURN_AROUND.includes(String(keyword))),
  );
  const all = [
    ...tightens ? impliedBy(given) : [],
    ...typeof pattern === "string" ? [asFormat(pattern)] : [],
    ...typeof from === "number" ? [changeOf(from, [by as number | number[]].flat())] : [],
    ...allOf as JsonSchema[],
  ];
  // A message about alternatives quotes them, and should do so as they were written.
  const worded = ["anyOf", "oneOf", "not", "contains"].filter((keyword) => keyword in given).map((keyword) => {
    const keywords = keyword === "contains" ? [keyword, "minContains", "maxContains"] : [keyword];
    const part = (from: JsonSchema): JsonSchema =>
      Object.fromEntries(Object.entries(from).filter(([key]) => keywords.includes(key)));
    const moved = { ...part(schema), "x-expected": `a value that fits ${quote(part(given), 400)}` };
    for (const key of keywords) delete schema[key];
    return moved;
  });
  return all.length + worded.length === 0 ? schema : { ...schema, allOf: [...all, ...worded] };
}

/** `from` and `by` as plain JSON Schema. It leaves room for rounding, since 0.1 + 0.2 is not 0.3. */
function changeOf(from: number, by: number[]): JsonSchema {
  const [least, most] = [Math.min(...by), Math.max(...by)];
  const slack = 4 * Number.EPSILON * Math.max(...[from, least, most].map(Math.abs));
  const range = (start: number): string =>
    [...new Set([least, most])].map((it) => Number((start + it).toPrecision(15))).join(" to ");
  return {
    minimum: from + least - Math.min(slack, 0.25),
    maximum: from + most + Math.min(slack, 0.25),
    "x-expected": `${range(from)} (a change of ${range(0)} from ${from})`,
  };
}

/** What a schema's keywords take for granted. */
function impliedBy(schema: JsonSchema): JsonSchema[] {
  const named = typesOf(schema).map((type) => type === "integer" ? "number" : type);
  const types = Object.keys(KEYWORDS).filter((type) =>
    type !== "any" && !named.includes(type) && Object.keys(KEYWORDS[type]).some((keyword) => keyword in schema)
  );
  return [
    ...types.map((type) => ({ type })),
    ...schema.properties === undefined ? [] : [{ required: Object.keys(schema.properties) }],
    ...Array.isArray(schema.prefixItems) ? [{ minItems: schema.prefixItems.length }] : [],
  ];
}

function describe(start: string[], { kind, path, complaint }: Violation): string {
  const whole = [...start, ...path];
  const name = whole.length === 0 ? "the result" : quote(whole.join("."));
  if (kind === "missing") return `the result has no ${name} to check`;
  if (kind === "unknown") return `the result must not have ${name}`;
  return `${kind === "bad-name" ? "the name of " : ""}${name} ${complaint}`;
}
