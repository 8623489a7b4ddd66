// A schema becomes the fields of a form, and what is typed into them becomes arguments.
import { type JsonSchema, typesOf } from "../schema/json_schema.ts";
import { type Parameter, parametersOf, schemaFor } from "../schema/parameters.ts";
import { choicesOf, merged, propertiesOf, referenced, requiredOf, splitBranches } from "../schema/resolve.ts";
import { typedValue } from "../schema/typed_text.ts";
import { argumentReader } from "../service/arguments.ts";
import type { Arguments } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import type { ToolDescriptor } from "../service/service.ts";
import { plainTags } from "../service/traits.ts";
import { defined, isObject, own, parsedOrNone, unquoted } from "../text/json.ts";
import { quote } from "../text/wording.ts";
import type { Field, FieldValues, ToolForm } from "./messages.ts";
import type { Hide } from "./values.ts";

/** Objects below this depth are typed as JSON, which also ends a schema that refers to itself. */
const DEEPEST_GROUP = 2;

export function toolForm({ name, description, tags, inputSchema }: ToolDescriptor, hide: Hide): ToolForm {
  return { name, description: hide(description), tags: plainTags(tags), fields: fieldsOf(inputSchema, hide) };
}

export function fieldsOf(root: JsonSchema, hide: Hide, depth = 0): Field[] {
  return parametersOf(unionOf(root)).map(({ name, schema, isRequired }: Parameter): Field => {
    const types = typesOf(schema);
    const choices = choicesIn(schema);
    const isGroup = isOnly(schema, "object") && depth < DEEPEST_GROUP;
    const fields = isGroup ? fieldsOf(within(schema, root), hide, depth + 1) : [];
    const named = (all: string[]): string => all.map(unquoted).join(" or ");
    const type = isList(schema) ? `${named(typesOf(schema.items))}, one on each line` : named(types);
    const field = {
      name,
      isRequired,
      description: typeof schema.description === "string" ? hide(schema.description) : undefined,
      hint: hide(hintOf(schema, type || "any")),
      default: schema.default === undefined ? undefined : hide(unquoted(schema.default)),
    };
    if (choices !== undefined) return { ...field, kind: "choice", choices: labelsOf(hide(choices)) };
    if (fields.length > 0) return { ...field, kind: "group", fields };
    if (isList(schema)) return { ...field, kind: "list" };
    const isNumber = isOnly(schema, "integer", "number");
    return { ...field, kind: isNumber ? "number" : types.includes("string") ? "text" : "json" };
  });
}

/** Gives each text the type that its schema declares. One that does not fit stays text, for the host to name. */
export function argumentsOf(values: FieldValues, root: JsonSchema): Arguments {
  const [union, forms] = [unionOf(root), formsOf(root)];
  const typedBy = (form: JsonSchema): Arguments =>
    Object.fromEntries(
      Object.entries(values).map(([name, value]) => {
        const isOwn = typeof value !== "number" && own(propertiesOf(form), name) !== undefined;
        const schema = schemaFor(name, isOwn ? form : union);
        return [name, isObject(value) ? argumentsOf(value, within(schema, root)) : valueOf(value, schema)];
      }),
    );
  // One name may be a text in one form and a number in another.
  const fitting = forms.length > 1 ? forms.find((form) => !faultIn(typedBy(form), form)) : undefined;
  return typedBy(fitting ?? union);
}

/** The arguments of the fields together with those that were written as JSON. Neither goes over the other. */
export function joined(fields: Arguments, json: Arguments, path = ""): Arguments {
  const shared = Object.entries(fields).filter(([name]) => Object.hasOwn(json, name)).map(([name, value]) => {
    const other = json[name];
    if (isObject(value) && isObject(other)) return [name, joined(value, other, `${path}${name}.`)];
    throw new HostError("bad-arguments", `${quote(path + name)} is in its field and in the JSON: take one of them out`);
  });
  return { ...fields, ...json, ...Object.fromEntries(shared) };
}

/** What a schema has against some arguments. One that cannot be applied has nothing. */
export function faultIn(args: Arguments, schema: JsonSchema): string | undefined {
  try {
    // The validator writes into a schema, and this one shares its parts with the tool's.
    argumentReader(JSON.parse(JSON.stringify(schema)))(args);
  } catch (error) {
    if (error instanceof HostError) return error.message;
  }
}

function valueOf(typed: string | number, schema: JsonSchema): unknown {
  // A choice comes by its place, since its label may have had a secret hidden.
  if (typeof typed === "number") return choicesIn(schema)?.[typed];
  const text = String(typed);
  if (text === "null" && typesOf(schema).includes("null")) return null;
  if (!isList(schema)) return typedValue(text, schema);
  const json = parsedOrNone(text);
  // Among texts, a line such as [1] is a text too.
  const takesText = isOnly(schema.items!, "string");
  if (Array.isArray(json) && (!takesText || json.every((it) => typeof it === "string" || it === null))) {
    return typedValue(text, { type: "array" });
  }
  const lines = text === "" ? [] : text.replace(/\n$/, "").split("\n");
  return lines.filter((line) => takesText || line.trim() !== "").map((line) => valueOf(line, schema.items!));
}

/** The objects that a schema allows: one for each branch of its `oneOf` or `anyOf`, with what the branches share. */
function formsOf(root: JsonSchema): JsonSchema[] {
  const follow = (reference: string): unknown => referenced(reference, root);
  const { branches, shared } = splitBranches(merged(root, follow));
  const objects = branches.filter((branch) => !isObject(branch) || (branch.type ?? "object") === "object");
  const forms = objects.map((branch) => merged({ allOf: [branch, shared] }, follow));
  return (forms.length > 0 ? forms : [shared]).map((form) => within(form, root));
}

/** One object with the properties of all those forms. */
function unionOf(root: JsonSchema): JsonSchema {
  const forms = formsOf(root);
  if (forms.length === 1) return forms[0];
  const all = forms.flatMap(parametersOf);
  const properties = [...new Set(all.map(({ name }) => name))].map((name) => {
    const schemas = all.filter((it) => it.name === name).map((it) => it.schema);
    if (new Set(schemas.map((it) => JSON.stringify(it))).size === 1) return [name, schemas[0]];
    const choices = schemas.every(choicesOf) ? [...new Set(schemas.flatMap((it) => choicesOf(it)))] : undefined;
    return [name, { description: schemas[0].description, anyOf: schemas, enum: choices }];
  });
  const required = requiredOf(forms[0]).filter((name) => forms.every((form) => requiredOf(form).includes(name)));
  return within({ properties: Object.fromEntries(properties), required }, root);
}

/** A part of a schema, with what its references lead to. */
function within({ $ref: _followed, ...schema }: JsonSchema, { $defs, definitions }: JsonSchema): JsonSchema {
  return defined({ ...schema, $defs, definitions });
}

/** Whether a schema allows some of these types, and no other but null. */
function isOnly(schema: JsonSchema, ...wanted: string[]): boolean {
  const types = typesOf(schema).filter((type) => type !== "null");
  return types.length > 0 && types.every((type) => wanted.includes(type));
}

function isList(schema: JsonSchema): boolean {
  return typesOf(schema).includes("array") && isOnly(schema.items ?? {}, "string", "number", "integer", "boolean");
}

function choicesIn(schema: JsonSchema): unknown[] | undefined {
  if (schema.enum !== undefined || !isOnly(schema, "boolean")) return schema.enum;
  return typesOf(schema).includes("null") ? [true, false, null] : [true, false];
}

/** A text is in quotes where it would look like another choice, or like none. */
function labelsOf(choices: unknown[]): string[] {
  const plain = choices.map(unquoted);
  const areClear = new Set(plain).size === plain.length && plain.every((it) => it !== "" && it === it.trim());
  return areClear ? plain : choices.map((choice) => JSON.stringify(choice));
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
