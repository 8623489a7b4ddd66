import { count, listOf, quote } from "../text/wording.ts";
import { type JsonSchema, typesOf } from "./json_schema.ts";

const TYPE_NAMES: Record<string, string> = {
  array: "an array",
  boolean: "true or false",
  integer: "an integer",
  null: "null",
  number: "a number",
  object: "an object",
  string: "a string",
};

/** What a keyword of a schema asks for, in words that follow "must be". A schema's own `x-expected` comes first. */
export function expectation(schema: JsonSchema, keyword: string): string | undefined {
  if (typeof schema["x-expected"] === "string") return schema["x-expected"];
  const limit = schema[keyword] as number;
  switch (keyword) {
    case "type":
    case "enum":
    case "const":
      return kindOf(schema);
    case "anyOf":
    case "oneOf":
      return alternatives(schema[keyword] as JsonSchema[], keyword);
    case "minimum":
      return `at least ${limit}`;
    case "maximum":
      return `at most ${limit}`;
    case "exclusiveMinimum":
      return `more than ${limit}`;
    case "exclusiveMaximum":
      return `less than ${limit}`;
    case "multipleOf":
      return `a multiple of ${limit}`;
    case "minLength":
      return `at least ${count(limit, "character")} long`;
    case "maxLength":
      return `at most ${count(limit, "character")} long`;
    case "pattern":
      return `text that matches ${schema.pattern}`;
    case "format":
      return `text in the format ${quote(schema.format)}`;
    case "minItems":
      return `an array of at least ${count(limit, "item")}`;
    case "maxItems":
      return `an array of at most ${count(limit, "item")}`;
    case "uniqueItems":
      return "an array without repeats";
    case "minProperties":
      return `an object with at least ${count(limit, "key")}`;
    case "maxProperties":
      return `an object with at most ${count(limit, "key")}`;
  }
}

function kindOf(schema: JsonSchema): string | undefined {
  if (schema.const !== undefined) return quote(schema.const);
  if (schema.enum !== undefined) {
    const shown = schema.enum.slice(0, 30).map((choice) => quote(choice));
    const more = schema.enum.length - shown.length;
    return (schema.enum.length > 2 ? "one of " : "") + listOf(more > 0 ? [...shown, `${more} more`] : shown, "or");
  }
  const types = typesOf(schema).map((type) => TYPE_NAMES[type] ?? type);
  return types.length > 0 ? listOf(types, "or") : undefined;
}

function alternatives(branches: JsonSchema[], keyword: string): string {
  const isPlain = branches.every((branch) => Object.keys(branch).length === 1 && kindOf(branch) !== undefined);
  if (isPlain) return listOf(branches.map((branch) => kindOf(branch)!), "or");
  return `a value that fits ${keyword === "oneOf" ? "exactly one" : "one"} of ${quote(branches, 400)}`;
}
