import type { Tool, ToolAnnotations } from "@modelcontextprotocol/server";
import { type JsonSchema, oncePerSchema } from "../schema/json_schema.ts";
import type { ToolDescriptor } from "../service/service.ts";
import { defined } from "../text/json.ts";
import { portableInput, portableOutput } from "./portable_schema.ts";

const READING_TAGS = ["read-only", "observation", "diagnostic", "health", "telemetry"];
/** Each call is checked against its tool's listed output schema, which is worth making once. */
const listedOutput = oncePerSchema(portableOutput);

/** A tool as MCP lists it. */
export function listedTool(name: string, tool: ToolDescriptor, isTask: boolean): Tool {
  return defined({
    name,
    title: tool.title,
    description: tool.description || tool.title || name,
    inputSchema: portableInput(tool.inputSchema),
    outputSchema: promisedOutput(tool),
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
  if (outputSchema.type !== "object" || isMedia || isBackground(tool)) return undefined;
  return listedOutput(outputSchema);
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
