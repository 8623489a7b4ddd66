import { dereference, type Schema, validate } from "@cfworker/json-schema";
import { isObject, rounded } from "../text/json.ts";
import { messageOf } from "../text/wording.ts";
import type { JsonSchema } from "./json_schema.ts";
import { quickCheck } from "./quick_check.ts";
import { explain, type SchemaIndex, type Violation } from "./violations.ts";

/** Checks a value against one schema, and returns all that is wrong with it. */
export type Checker = (value: unknown) => readonly Violation[];

const NONE: readonly Violation[] = [];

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
      return run(value, true).valid ? NONE : explain(run(value, false).errors, value, schema, index);
    } catch (error) {
      return [{ kind: "invalid", path: [], complaint: `cannot be checked (${messageOf(error)})` }];
    }
  };
}

const indexes = new WeakMap<JsonSchema, SchemaIndex>();

function indexOf(document: JsonSchema): SchemaIndex {
  let index = indexes.get(document);
  if (index !== undefined) return index;
  index = dereference(document as Schema);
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
  indexes.set(document, index);
  return index;
}
