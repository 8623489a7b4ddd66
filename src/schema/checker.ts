import { dereference, type Schema, validate } from "@cfworker/json-schema";
import { isObject, rounded } from "../text/json.ts";
import { messageOf } from "../text/wording.ts";
import { type JsonSchema, oncePerSchema } from "./json_schema.ts";
import { type QuickCheck, quickCheck } from "./quick_check.ts";
import { explain, type SchemaIndex, type Violation } from "./violations.ts";

/** Checks a value against one schema, and returns all that is wrong with it. */
export type Checker = (value: unknown) => readonly Violation[];

const NONE: readonly Violation[] = [];
// The validator quotes a whole enum for each item at fault, so of a long list we ask only for the first.
const LONG_LIST = 200;
// It compares every item with every other for `uniqueItems`.
const LONGEST_UNIQUE = 5000;

/**
 * Prepares a schema once.
 * Throws where the schema could not be applied: a `$ref` that leads nowhere, or a pattern that does not compile.
 */
export function createChecker(schema: JsonSchema): Checker {
  indexOf(schema);
  return checker(schema, schema, quickCheck(schema));
}

/**
 * The same for one of this program's own schemas, or with `definition` for one of its `$defs`. Those are known to be
 * sound, so each is prepared by its first value, and indexed only for a value that may be at fault.
 */
export function ownChecker(document: JsonSchema, definition?: string): Checker {
  const schema = definition === undefined ? document : (document.$defs as Record<string, JsonSchema>)[definition];
  let check: Checker | undefined;
  return (value) => (check ??= checker(schema, document, quickCheck(schema, document)))(value);
}

function checker(schema: JsonSchema, document: JsonSchema, isPlainlyValid: QuickCheck): Checker {
  return (given) => {
    try {
      if (isPlainlyValid(given)) return NONE;
      const index = indexOf(document);
      const value = rounded(given);
      const longest = longestList(value);
      if (longest > LONGEST_UNIQUE && Object.values(index).some((it) => isObject(it) && it.uniqueItems)) {
        const complaint =
          `hold a list of more than ${LONGEST_UNIQUE} items, which has a repeat or a fault, or is too long to check for uniqueItems`;
        return [{ kind: "invalid", path: [], complaint }];
      }
      const run = (stopEarly: boolean) => validate(value, schema as Schema, "2020-12", index, stopEarly);
      const { valid, errors } = run(true);
      return valid ? NONE : explain(longest > LONG_LIST ? errors : run(false).errors, value, schema, index);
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
