// One schema that a client or a model's API refuses can cost the whole list, or the whole conversation. So we list only
// what all of them take, and say the rest in the description. docs/mcp.md has who refuses what.
import type { JsonSchema } from "../schema/json_schema.ts";
import {
  allowedTypes,
  choicesOf,
  itemsOf,
  merged,
  propertiesOf,
  referenced,
  requiredOf,
  splitBranches,
} from "../schema/resolve.ts";
import { defined, isObject, type JsonObject, rounded } from "../text/json.ts";
import { quote, shorten } from "../text/wording.ts";
import { listedPropertyNames } from "./tool_names.ts";

const DIALECT = "https://json-schema.org/draft/2020-12/schema";
const DEEPEST = 16;
// References that each lead to several more would grow without bound as they are written out.
const MOST_NODES = 2000;
const LONGEST_RULE = 1000;
const NOT_IN_EVERY_ENGINE = /\(\?(?!:)|\\[1-9kpPc]|\\u\{|\[\^?\]/;

/** The keywords that apply to one type alone. */
const KEYWORDS: Record<string, string[]> = {
  object: ["properties", "required", "additionalProperties", "minProperties", "maxProperties", "propertyNames"]
    .concat("patternProperties", "dependentRequired", "dependentSchemas", "dependencies"),
  array: ["items", "prefixItems", "minItems", "maxItems", "uniqueItems", "contains"],
  string: ["minLength", "maxLength", "pattern", "format"],
  number: ["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf"],
};
const FOR_ANY_TYPE = ["not", "if", "then", "else", "oneOf"];
const COUNTS = ["minItems", "maxItems", "minLength", "maxLength"];
/** These are listed in another form, and so never as a rule. */
const REWRITTEN = ["properties", "required", "additionalProperties", "items", "prefixItems"];

/** A tool's input schema as every client takes it. The server still applies the original. */
export function portableInput(schema: JsonSchema): JsonSchema {
  return rewrite(schema, true).schema;
}

/** The same for an output schema, which allows every result that the original does. None if a `$ref` leads nowhere. */
export function portableOutput(original: JsonSchema): JsonSchema | undefined {
  const { schema, isComplete } = rewrite(original, false);
  return isComplete ? schema : undefined;
}

/** Goes as deep as the size allows. */
function rewrite(original: JsonSchema, isInput: boolean): { schema: JsonSchema; isComplete: boolean } {
  for (let depth = DEEPEST;; depth--) {
    const rewriter = new Rewriter(original, isInput, depth);
    const schema = rewriter.root();
    if (!rewriter.isTooLarge) return { schema, isComplete: !rewriter.hasLostReference };
  }
}

/** Where in a schema we are: how many levels may follow, and the targets of the references that led here. */
interface Place {
  depth: number;
  within: unknown[];
}

class Rewriter {
  hasLostReference = false;
  readonly #root: JsonSchema;
  readonly #isInput: boolean;
  readonly #depth: number;
  #nodes = 0;

  constructor(root: JsonSchema, isInput: boolean, depth: number) {
    this.#root = root;
    this.#isInput = isInput;
    this.#depth = depth;
  }

  /** The first level is listed whatever its size. */
  get isTooLarge(): boolean {
    return this.#nodes > MOST_NODES && this.#depth > 1;
  }

  root(): JsonSchema {
    const [schema, place] = this.#enter(this.#root, { depth: this.#depth + 1, within: [this.#root] });
    const types = allowedTypes(schema);
    if (types.length > 0 && !types.includes("object")) return { type: "object", properties: {} };
    const listed = annotated(this.#ofType("object", { ...schema, enum: undefined, const: undefined }, place), schema);
    return schema.$schema === DIALECT ? { $schema: DIALECT, ...listed, ...this.#definitions(schema, place) } : listed;
  }

  /** Nothing refers to these any more, but MCP's conformance suite wants them of a schema that names its dialect. */
  #definitions({ $defs }: JsonSchema, place: Place): JsonSchema {
    if (!isObject($defs)) return {};
    return {
      $defs: Object.fromEntries(Object.entries($defs).map(([name, inner]) => [name, this.#node(inner, place)])),
    };
  }

  #enter(given: unknown, { depth, within: outer }: Place): [JsonSchema, Place] {
    const within = [...outer];
    const schema = merged(given, (reference) => {
      const target = referenced(reference, this.#root);
      this.hasLostReference ||= target === undefined;
      within.push(target);
      if (!outer.includes(target) || !isObject(target)) return target;
      return { type: target.type, nullable: target.nullable, description: "Shaped like the one that contains it." };
    });
    return [schema, { depth: depth - 1, within }];
  }

  #node(given: unknown, outer: Place): JsonSchema {
    this.#nodes++;
    if (outer.depth <= 0 || this.isTooLarge) return {};
    const [schema, place] = this.#enter(given, outer);
    const types = allowedTypes(schema);
    const { branches, shared } = splitBranches(schema);
    if (types.length > 0) return annotated(anyOf(types.map((type) => this.#ofType(type, schema, place))), schema);
    // A result may be anything that its schema does not forbid, but a model does better with the type that is meant.
    const meant = Object.keys(KEYWORDS).find((type) => KEYWORDS[type].some((keyword) => keyword in schema));
    if (meant !== undefined && this.#isInput) return annotated(this.#ofType(meant, schema, place), schema);
    if (branches.length === 0) return annotated(this.#ofType(undefined, schema, place), schema);
    const rules = { ...shared, title: undefined, description: undefined, default: undefined, examples: undefined };
    return annotated(anyOf(branches.map((branch) => this.#node({ allOf: [branch, rules] }, place))), schema);
  }

  #ofType(type: string | undefined, whole: JsonSchema, place: Place): JsonSchema {
    const { branches: given, shared: schema } = splitBranches(whole);
    const keywords = type === undefined
      ? Object.values(KEYWORDS).flat()
      : KEYWORDS[type === "integer" ? "number" : type] ?? [];
    const listed: JsonSchema = defined({ type });
    const rules: JsonObject = {};
    for (const keyword of [...keywords, ...FOR_ANY_TYPE]) {
      const value = rounded(schema[keyword]);
      if (value === undefined || REWRITTEN.includes(keyword)) continue;
      (isPortable(keyword, value) ? listed : rules)[keyword] = value;
    }
    const notes: string[] = [];
    const choices = type === "null" ? undefined : choicesOf(schema);
    const texts = [...new Set(choices?.filter((choice) => typeof choice === "string"))];
    if (type === "string" && texts.length > 0 && !texts.includes("")) listed.enum = texts;
    else if (choices !== undefined) notes.push(`One of ${choices.map((it) => JSON.stringify(it)).join(", ")}.`);
    if (Object.keys(rules).length > 0) notes.push(`It must also fit ${ruleText(rules)}.`);
    if (given.length > 0) {
      const anyOf = given.map((branch) => this.#node({ allOf: [branch, { type }] }, place));
      notes.push(`It must also fit ${JSON.stringify({ [Array.isArray(whole.anyOf) ? "anyOf" : "oneOf"]: anyOf })}.`);
    }
    if (type === "object" || (type === undefined && "properties" in schema)) {
      Object.assign(listed, this.#members(schema, this.#isInput ? given : [], place));
    }
    if (type === "array" || (type === undefined && "items" in schema)) listed.items = this.#items(schema, place, notes);
    return annotated(listed, { description: notes.join(" ") });
  }

  /** An object's properties, with those of its branches, which a model could otherwise not give. */
  #members(schema: JsonSchema, branches: unknown[], place: Place): JsonSchema {
    const { additionalProperties, patternProperties } = schema;
    const others = patternProperties === undefined ? additionalProperties : undefined;
    const declared = propertiesOf(schema);
    const offered = new Map(Object.entries(declared).map(([name, inner]) => [name, [this.#node(inner, place)]]));
    for (const [branch, inside] of branches.map((each) => this.#enter(each, place))) {
      for (const [name, inner] of Object.entries(propertiesOf(branch))) {
        if (Object.hasOwn(declared, name)) continue;
        offered.set(name, [...offered.get(name) ?? [], this.#node(inner, { ...inside, depth: place.depth })]);
      }
    }
    const required = requiredOf(schema);
    for (const name of required) if (!offered.has(name)) offered.set(name, [this.#node(others, place)]);
    const names = this.#isInput ? listedPropertyNames([...offered.keys()]) : new Map<string, string>();
    const properties = [...offered].map(([name, schemas]) => [
      names.get(name) ?? name,
      annotated(anyOf(schemas), { description: names.has(name) ? `The game calls it ${quote(name)}.` : "" }),
    ]);
    return defined({
      properties: Object.fromEntries(properties),
      required: required.length > 0 ? required.map((name) => names.get(name) ?? name) : undefined,
      additionalProperties: isObject(others) ? this.#node(others, place) : others === false ? false : undefined,
    });
  }

  #items(schema: JsonSchema, place: Place, notes: string[]): JsonSchema {
    const { first, rest } = itemsOf(schema);
    const leading = first.map((item) => this.#node(item, place));
    if (leading.length > 0) notes.push(`Its items, in order: ${JSON.stringify(leading)}.`);
    const isOnlyTuple = rest === false || (typeof schema.maxItems === "number" && schema.maxItems <= first.length) ||
      (rest === undefined && this.#isInput);
    return anyOf(leading.length > 0 && isOnlyTuple ? leading : [...leading, this.#node(rest, place)]);
  }
}

function isPortable(keyword: string, value: unknown): boolean {
  if (COUNTS.includes(keyword)) return Number.isSafeInteger(value) && (value as number) >= 0;
  if (keyword === "minimum" || keyword === "maximum") return Number.isFinite(value);
  if (keyword !== "pattern" || typeof value !== "string" || NOT_IN_EVERY_ENGINE.test(value)) return false;
  try {
    new RegExp(value, "u");
    return true;
  } catch {
    return false;
  }
}

/** The definitions are not listed, so a reference is known by its last word. */
function ruleText(rules: JsonObject): string {
  const text = JSON.stringify(
    rules,
    (key, value) => key === "$ref" && typeof value === "string" ? value.replace(/.*\//, "") : value,
  );
  return shorten(text, LONGEST_RULE);
}

/** The alternatives as one schema, with no repeats and no `anyOf` inside another. */
function anyOf(schemas: JsonSchema[]): JsonSchema {
  if (schemas.length === 1) return schemas[0];
  const all = schemas.flatMap((schema) => schema.anyOf as JsonSchema[] ?? [schema]);
  const distinct = [...new Map(all.map((schema) => [JSON.stringify(schema), schema])).values()];
  const untyped = distinct.some(({ type }) => type === undefined);
  return distinct.length === 1 ? distinct[0] : untyped ? {} : { anyOf: distinct };
}

/** The schema with what the original says for a reader, which comes before our own notes. */
function annotated(schema: JsonSchema, { title, description, default: preset, examples }: JsonSchema): JsonSchema {
  const shown = Array.isArray(examples) && examples.length > 0 && `Examples: ${quote(examples, LONGEST_RULE)}.`;
  const texts = [description, schema.description, shown].filter((text) => typeof text === "string" && text !== "");
  return {
    ...schema,
    ...defined({
      title: typeof title === "string" ? title : undefined,
      description: texts.join(" ") || undefined,
      default: preset ?? undefined,
    }),
  };
}
