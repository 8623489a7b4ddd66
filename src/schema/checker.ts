import { dereference, type Schema, validate } from "@cfworker/json-schema";
import { isObject, rounded } from "../text/json.ts";
import { messageOf } from "../text/wording.ts";
import { type JsonSchema, oncePerSchema } from "./json_schema.ts";
import { quickCheck } from "./quick_check.ts";
import { explain, type SchemaIndex, type Violation } from "./violations.ts";

/** Checks a value against one schema, and returns all that is wrong with it. */
export type Checker = (value: unknown) => readonly Violation[];

const NONE: readonly Violation[] = [];
// The validator quotes a whole enum for each item at fault, so of a long list we ask only for the first.
const LONG_LIST = 200;
// It compares every item with every other for `uniqueItems`.
const LONGEST_UNIQUE = 5000;

/**
 * Prepares a schema once, or with `definition` one of its `$defs`.
 * Throws where the schema could not be applied: a `$ref` that leads nowhere, or a pattern that does not compile.
 */
export function createChecker(document: JsonSchema, definition?: string): Checker {
  const index = indexOf(document);
  const schema = definition === undefined ? document : (document.$defs as Record<string, JsonSchema>)[definition];
  const run = (value: unknown, stopEarly: boolean) => validate(value, schema as Schema, "2020-12", index, stopEarly);
  const isPlainlyValid = quickCheck(schema);
  return (given) => {
    try {
      if (isPlainlyValid(given)) return NONE;
      const value = rounded(given);
      const longest = longestList(value);
      if (longest > LONGEST_UNIQUE && Object.values(index).some((it) => isObject(it) && it.uniqueItems)) {
        const complaint =
          `hold a list of more than ${LONGEST_UNIQUE} items, which has a repeat or a fault, or is too long to check for uniqueItems`;
        return [{ kind: "invalid", path: [], complaint }];
      }
      const { valid, errors } = run(value, true);
      return valid ? NONE : explain(longest > LONG_LIST ? errors : run(value, false).errors, value, schema, index);
    } catch (error) {
      return [{ kind: "invalid", path: [], complaint: `cannot be checked (${messageOf(error)})` }];
    }
  };
}

function longestList(value: unknown): number {
  if (typeof value !== "object" || value === null) return 0;
  return Object.values(value).reduce(
    (most: number, it) => Math.max(most, longestList(it)),
    Array.isArray(value) ? value.length : 0,
  );
}

const indexOf = oncePerSchema((document): SchemaIndex => {
  const index = dereference(document as Schema);
  for (const schema of Object.values(index)) {
    if (typeof schema === "boolean") continue;
    if (typeof schema.$ref === "string" && index[schema.__absolute_ref__!] === undefined) {
      throw new Error(`"$ref" ${JSON.stringify(schema.$ref)} leads nowhere`);
    }
    if (typeof schema.pattern === "string") new RegExp(schema.pattern, "u");
    if (isObject(schema.patternProperties)) {
      Object.keys(schema.patternProperties).forEach((key) => new RegExp(key, "u"));
    }
  }
  return index;
});
