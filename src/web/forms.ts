// A schema becomes the fields of a form, and what is typed into them becomes arguments.
import { type JsonSchema, typesOf } from "../schema/json_schema.ts";
import { type Parameter, parametersOf, schemaFor } from "../schema/parameters.ts";
import { typedValue } from "../schema/typed_text.ts";
import type { Arguments } from "../service/call.ts";
import type { ToolDescriptor } from "../service/service.ts";
import { plainTags } from "../service/traits.ts";
import { isObject, unquoted } from "../text/json.ts";
import type { Field, FieldValues, ToolForm } from "./messages.ts";
import type { Hide } from "./values.ts";

/** Objects below this depth are typed as JSON, which also ends a schema that refers to itself. */
const DEEPEST_GROUP = 2;

export function toolForm({ name, description, tags, inputSchema }: ToolDescriptor, hide: Hide): ToolForm {
  const fields = fieldsOf(inputSchema, hide);
  const { additionalProperties } = inputSchema;
  const takesMore = fields.length === 0 ? additionalProperties !== false : Boolean(additionalProperties);
  return { name, description: hide(description), tags: plainTags(tags), fields, takesMore };
}

export function fieldsOf(root: JsonSchema, hide: Hide, depth = 0): Field[] {
  return parametersOf(root).map(({ name, schema, isRequired }: Parameter): Field => {
    const types = typesOf(schema).filter((type) => type !== "null");
    const isOnly = (...wanted: string[]): boolean => types.length > 0 && types.every((type) => wanted.includes(type));
    const choices = schema.enum ?? (isOnly("boolean") ? [true, false] : undefined);
    const fields = isOnly("object") && depth < DEEPEST_GROUP ? fieldsOf(within(schema, root), hide, depth + 1) : [];
    const itemTypes = typesOf(schema.items);
    const isList = types.includes("array") && itemTypes.length > 0 &&
      !itemTypes.some((type) => type === "object" || type === "array");
    const field = {
      name,
      isRequired,
      description: typeof schema.description === "string" ? hide(schema.description) : undefined,
      hint: hide(hintOf(schema, isList ? `${itemTypes.join(" or ")}, one on each line` : types.join(" or ") || "any")),
      default: schema.default === undefined ? undefined : hide(unquoted(schema.default)),
    };
    if (choices !== undefined) return { ...field, kind: "choice", choices: hide(choices.map(unquoted)) };
    if (fields.length > 0) return { ...field, kind: "group", fields };
    if (isList) return { ...field, kind: "list" };
    return { ...field, kind: isOnly("integer", "number") ? "number" : types.includes("string") ? "text" : "json" };
  });
}

/** Gives each text the type that its schema declares. One that does not fit stays text, for the host to name. */
export function argumentsOf(values: FieldValues, root: JsonSchema): Arguments {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => {
      const schema = schemaFor(name, root);
      if (Array.isArray(value)) return [name, value.map((text) => typedValue(String(text), schema.items ?? {}))];
      return [name, isObject(value) ? argumentsOf(value, within(schema, root)) : typedValue(String(value), schema)];
    }),
  );
}

/** A part of a schema, with what its references lead to. */
function within(schema: JsonSchema, { $defs, definitions }: JsonSchema): JsonSchema {
  return { ...schema, $ref: undefined, $defs, definitions };
}

function hintOf({ minimum, maximum, pattern }: JsonSchema, type: string): string {
  const [least, most] = [minimum, maximum].map((it) =>
    typeof it === "number" && Math.abs(it) < 2 ** 52 ? it : undefined
  );
  const range = least === undefined
    ? most !== undefined && `at most ${most}`
    : most === undefined
    ? `at least ${least}`
    : `${least} to ${most}`;
  return [type, range, typeof pattern === "string" && `matches ${pattern}`].filter(Boolean).join(", ");
}
