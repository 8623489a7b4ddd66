import type { Tool, ToolAnnotations } from "@modelcontextprotocol/server";
import type { ToolDescriptor } from "../host/service.ts";
import type { JsonSchema } from "../schema/json_schema.ts";
import { defined, isObject } from "../text/json.ts";

const READING_TAGS = ["read-only", "observation", "diagnostic", "health", "telemetry"];
const COMBINATORS = ["allOf", "anyOf", "oneOf"];

/** A tool as MCP lists it. */
export function listedTool(name: string, tool: ToolDescriptor, isTask: boolean): Tool {
  const outputSchema = promisedOutput(tool);
  return defined({
    name,
    title: tool.title,
    description: tool.description || tool.title,
    inputSchema: objectSchema(tool.inputSchema),
    outputSchema: outputSchema && objectSchema(outputSchema),
    annotations: hints(tool.tags ?? []),
    execution: isTask ? { taskSupport: "optional" } : undefined,
  }) as Tool;
}

/**
 * The output schema, where it can be promised: clients then insist on structured content that fits it. A task's
 * result is not what the call returns, and an image as structured content would reach the model as base64 text.
 */
export function promisedOutput(tool: ToolDescriptor): JsonSchema | undefined {
  const { outputSchema } = tool;
  const isMedia = ["mimeType", "data"].every((key) => outputSchema.properties?.[key] !== undefined);
  return outputSchema.type === "object" && !isMedia && !isBackground(tool) ? outputSchema : undefined;
}

export function isBackground({ tags }: ToolDescriptor): boolean {
  return tags?.includes("background") === true;
}

function hints(tags: string[]): ToolAnnotations {
  const hint = (yes: string, no: string): boolean | undefined =>
    tags.includes(yes) ? true : tags.includes(no) ? false : undefined;
  const destructiveHint = hint("destructive", "non-destructive");
  return defined({
    readOnlyHint: !destructiveHint && tags.some((tag) => READING_TAGS.includes(tag)),
    destructiveHint,
    idempotentHint: tags.includes("idempotent") || undefined,
    openWorldHint: hint("open-world", "closed-world"),
  });
}

/**
 * A schema that strict clients accept: an object at the root, with no alternatives there. One tool that breaks this
 * makes them drop the whole list. It may allow more than the original, which the server still applies.
 */
function objectSchema(schema: JsonSchema): JsonSchema {
  if (!isObject(schema) || ![schema.type ?? "object"].flat().includes("object")) {
    return { type: "object", properties: {} };
  }
  const entries = Object.entries(schema);
  const combinators = entries.filter(([keyword]) => COMBINATORS.includes(keyword));
  const properties = [...combinators.flatMap(([, branches]) => branches), schema]
    .flatMap((part) => isObject(part) && isObject(part.properties) ? Object.entries(part.properties) : [])
    .map(([name, property]) => [name, isObject(property) ? property : property === false ? { not: {} } : {}]);
  const rule = `It must also fit ${JSON.stringify(Object.fromEntries(combinators))}`;
  return defined({
    ...Object.fromEntries(entries.filter(([keyword]) => !COMBINATORS.includes(keyword))),
    type: "object",
    properties: Object.fromEntries(properties),
    required: Array.isArray(schema.required) ? schema.required.map(String) : undefined,
    ...(combinators.length > 0 && { description: `${schema.description ?? ""} ${rule}`.trim() }),
  });
}
