import { expectation } from "../../schema/expectation.ts";
import { type JsonSchema, typesOf } from "../../schema/json_schema.ts";
import { type Parameter, parametersOf } from "../../schema/parameters.ts";
import { isReservedTool } from "../../service/names.ts";
import type { ToolDescriptor } from "../../service/service.ts";
import { plainTags } from "../../service/traits.ts";
import { unquoted } from "../../text/json.ts";
import { printable, printableJson, printableLine } from "../../text/printable.ts";
import { commandLine } from "../command_line.ts";
import { columns, paragraphs, wrap } from "./layout.ts";
import { style } from "./style.ts";

const MOST_CHOICES_SHOWN = 6;
const BOUNDS = [
  "minimum",
  "exclusiveMinimum",
  "maximum",
  "exclusiveMaximum",
  "multipleOf",
  "minLength",
  "maxLength",
  "pattern",
  "format",
  "minItems",
  "maxItems",
];

/** The tools by name, each with its first sentence and its arguments. The built-in ones come last. */
export function toolList(tools: ToolDescriptor[]): string {
  const sorted = tools.toSorted((a, b) => a.name < b.name ? -1 : 1);
  const width = Math.max(...tools.map(({ name }) => printableLine(name).length));
  const table = (isBuiltIn: boolean): string =>
    columns(
      sorted.filter(({ name }) => isReservedTool(name) === isBuiltIn).map((tool) => [
        style.cyan(printableLine(tool.name).padEnd(width)),
        [summaryOf(tool), isBuiltIn ? "" : signatureOf(tool)].filter(Boolean).join("\n"),
      ]),
    );
  const builtIn = table(true);
  return paragraphs(table(false), builtIn && `${style.bold("Built in:")}\n${builtIn}`);
}

/** All that a server says about one tool, and a command line to call it. */
export function toolInFull(tool: ToolDescriptor, serverWords: string[]): string {
  const parameters = parametersOf(tool.inputSchema);
  const fields = parametersOf(tool.outputSchema);
  const tags = plainTags(tool.tags).join(", ");
  const takesAny = tool.inputSchema.additionalProperties !== false;
  const example = parameters.filter((it) => it.isRequired).map((it) => `${it.name}=${sampleOf(it)}`);
  const result = [
    tool.outputSchema.description && columns([[printable(tool.outputSchema.description)]]),
    columns(fields.map((field) => rowOf(field, false))),
  ].filter(Boolean).join("\n");
  return paragraphs(
    [
      `${style.bold(style.cyan(printableLine(tool.name)))}  ${style.dim(printableLine(tool.title))}`,
      wrap(printable(tool.description)),
      tags && `Tags: ${printableLine(tags)}`,
    ].filter(Boolean).join("\n"),
    style.bold("Arguments:") +
      (parameters.length > 0
        ? `\n${columns(parameters.map((it) => rowOf(it, true)))}`
        : takesAny
        ? " not described"
        : " none"),
    result && `${style.bold("Result:")}\n${result}`,
    `${style.bold("Example:")}\n  ${printableLine(commandLine("call", tool.name, ...example, ...serverWords))}`,
  );
}

function summaryOf({ description, title, tags }: ToolDescriptor): string {
  const [sentence] = (description.trim() || title).split(/\r?\n|(?<=[.!?]) (?=[A-Z])/);
  return printableLine(sentence) + (tags?.includes("background") ? style.dim(" (background)") : "");
}

function signatureOf({ inputSchema }: ToolDescriptor): string {
  return parametersOf(inputSchema).map(({ name, schema, isRequired }) => {
    const choices = schema.enum !== undefined && schema.enum.length <= MOST_CHOICES_SHOWN ? schema.enum : undefined;
    const word = `${name}=${choices?.map(unquoted).join("|") ?? `<${typeName(schema)}>`}`;
    return style.dim(printableLine(isRequired ? word : `[${word}]`));
  }).join(" ");
}

function rowOf({ name, schema, isRequired }: Parameter, isArgument: boolean): string[] {
  const keywords = [...schema.enum ? ["enum"] : [], ...BOUNDS.filter((keyword) => keyword in schema)];
  const rules = [...new Set(keywords.map((keyword) => expectation(schema, keyword)))].join(", ");
  const about = [
    printable(schema.description ?? ""),
    rules && style.dim(printableLine(`${isArgument ? "Must be" : "Is"} ${rules}`)),
  ].filter(Boolean).join("\n");
  const need = schema.default !== undefined
    ? `default ${printableJson(schema.default)}`
    : isRequired
    ? style.yellow("required")
    : "optional";
  return [style.cyan(printableLine(name)), printableLine(typeName(schema)), ...isArgument ? [need] : [], about];
}

function typeName(schema: JsonSchema): string {
  const names = typesOf(schema).map((type) => type === "array" && schema.items ? `${typeName(schema.items)}[]` : type);
  return names.join("|") || "any";
}

function sampleOf({ name, schema }: Parameter): string {
  const given = Array.isArray(schema.examples) ? schema.examples[0] : schema.enum?.[0];
  if (given !== undefined) return unquoted(given);
  const [type] = typesOf(schema);
  if (type === "integer" || type === "number") return String(schema.minimum ?? 1);
  return type === "boolean" ? "true" : type === "array" ? "[]" : schema.properties ? "{}" : name.toUpperCase();
}
