import { type JsonSchema, oncePerSchema } from "../schema/json_schema.ts";
import {
  allowedTypes,
  choicesOf,
  itemsOf,
  merged,
  propertiesOf,
  referenced,
  requiredOf,
  splitBranches,
  typeOfValue,
} from "../schema/resolve.ts";
import type { Arguments } from "../service/call.ts";
import { isObject, type JsonObject, nestsDeeperThan, own, parseExactJson, unquoted } from "../text/json.ts";
import { originalPropertyName } from "./tool_names.ts";

const MOST_ALTERNATIVES = 256;
const ANYTHING: JsonSchema[] = [{}];

type Member = [key: string, value: unknown];

/** What every call asks of a schema. */
interface Facts {
  types: string[];
  /** Of the properties that it describes or requires. */
  names: string[];
}

const factsOf = oncePerSchema((schema): Facts => ({
  types: allowedTypes(schema),
  names: [...Object.keys(propertiesOf(schema)), ...requiredOf(schema)],
}));

/**
 * Reads a model's arguments as they were meant, where the schema leaves one meaning: JSON inside a string, a number
 * for a choice that is its digits, and null for "not given". What the schema allows is never changed, and what has no
 * clear meaning is left for the check to refuse.
 */
export class SlipReader {
  readonly #root: JsonSchema;
  readonly #known = new Map<unknown, JsonSchema[]>();

  constructor(schema: JsonSchema) {
    this.#root = schema;
  }

  /** `deepest` is how far the arguments may nest, since text may unfold into more levels. */
  read(args: Arguments, deepest: number): Arguments {
    return this.#value(args, this.#alternatives(this.#root), deepest) as Arguments;
  }

  #value(given: unknown, alternatives: JsonSchema[], deepest: number): unknown {
    if (alternatives === ANYTHING) return given;
    const fits = (value: unknown): boolean => alternatives.some((schema) => admits(schema, value));
    const value = fits(given) ? given : readings(given, alternatives, deepest).find(fits);
    if (value === undefined) return given;
    if (typeof value !== "object") return value;
    const fitting = alternatives.filter((schema) => admits(schema, value));
    if (isObject(value)) return this.#object(value, fitting, deepest - 1);
    if (!Array.isArray(value)) return value;
    const lists = fitting.map(itemsOf);
    return value.map((item, at) =>
      this.#value(item, this.#union(lists.map(({ first, rest }) => at < first.length ? first[at] : rest)), deepest - 1)
    );
  }

  #object(given: JsonObject, all: JsonSchema[], deepest: number): JsonObject {
    const declared = all.length === 1 ? factsOf(all[0]).names : all.flatMap((schema) => factsOf(schema).names);
    const members = Object.entries(given).map(([key, inner]): Member => {
      const original = originalPropertyName(key, declared);
      return [Object.hasOwn(given, original) ? key : original, inner];
    });
    const possible = all.length === 1 ? all : all.filter((it) => this.#mayBeMeant(it, Object.fromEntries(members)));
    const schemas = possible.length > 0 ? possible : all;
    const meant: Member[] = [];
    for (const [key, inner] of members) {
      const alternatives = this.#union(schemas.map((schema) => memberOf(schema, key)));
      const isLeftOut = inner === null && declared.includes(key) && !alternatives.some((it) => admits(it, null)) &&
        !schemas.some((schema) => requiredOf(schema).includes(key));
      if (!isLeftOut) meant.push([key, this.#value(inner, alternatives, deepest)]);
    }
    return Object.fromEntries(meant);
  }

  /** Tells the branches of a union apart, by what they require and by a property such as `kind`. */
  #mayBeMeant(schema: JsonSchema, value: JsonObject): boolean {
    return requiredOf(schema).every((name) => Object.hasOwn(value, name)) &&
      Object.entries(value).every(([key, inner]) =>
        this.#alternatives(memberOf(schema, key)).some((it) =>
          typeof inner === "object" || (choicesOf(it)?.some((choice) => unquoted(choice) === unquoted(inner)) ?? true)
        )
      );
  }

  #union(schemas: unknown[]): JsonSchema[] {
    if (schemas.length === 1) return this.#alternatives(schemas[0]);
    const all = [...new Set(schemas.flatMap((schema) => this.#alternatives(schema)))];
    return all.length > MOST_ALTERNATIVES ? ANYTHING : all;
  }

  /** A schema as alternatives that have no branches or references of their own. */
  #alternatives(schema: unknown): JsonSchema[] {
    if (!isObject(schema)) return schema === false ? [] : ANYTHING;
    if (!this.#known.has(schema)) this.#known.set(schema, this.#unfold(schema));
    return this.#known.get(schema)!;
  }

  #unfold(schema: JsonSchema): JsonSchema[] {
    const found: JsonSchema[] = [];
    const queue: unknown[] = [schema];
    for (const each of queue) {
      const { branches, shared } = splitBranches(merged(each, (reference) => referenced(reference, this.#root)));
      if (queue.length + branches.length > MOST_ALTERNATIVES) return ANYTHING;
      if (branches.length === 0) found.push(shared);
      queue.push(...branches.map((branch) => ({ allOf: [branch, shared] })));
    }
    return found;
  }
}

function memberOf(schema: JsonSchema, key: string): unknown {
  const declared = own(propertiesOf(schema), key);
  if (declared !== undefined || !isObject(schema.patternProperties)) return declared ?? schema.additionalProperties;
  try {
    const match = Object.entries(schema.patternProperties).find(([pattern]) => new RegExp(pattern, "u").test(key));
    return match === undefined ? schema.additionalProperties : match[1];
  } catch {
    // Another server's pattern may be in another dialect.
    return true;
  }
}

/** Whether a value has a type that the schema allows and, if it is text, is one of its choices. */
function admits(schema: JsonSchema, value: unknown): boolean {
  const { types } = factsOf(schema);
  const type = typeOfValue(value);
  if (types.length > 0 && !types.includes(type) && !(type === "integer" && types.includes("number"))) return false;
  return type !== "string" || (choicesOf(schema)?.includes(value) ?? true);
}

/** What else a value may stand for. */
function readings(value: unknown, alternatives: JsonSchema[], deepest: number): unknown[] {
  if (typeof value === "number" || typeof value === "boolean") {
    return alternatives.some((schema) => choicesOf(schema)?.includes(String(value))) ? [String(value)] : [];
  }
  if (typeof value !== "string") return [];
  try {
    // Models that think in Python write True.
    const parsed = parseExactJson(/^\s*(true|false)\s*$/i.test(value) ? value.toLowerCase() : value);
    return typeof parsed === "string" || nestsDeeperThan(parsed, deepest) || holdsInfinity(parsed) ? [] : [parsed];
  } catch {
    return [];
  }
}

/** `1e999` parses, and would go on as null. */
function holdsInfinity(value: unknown): boolean {
  if (typeof value === "number") return !Number.isFinite(value);
  return typeof value === "object" && value !== null && Object.values(value).some(holdsInfinity);
}
