import { type CallToolResult, type ContentBlock, isSpecType } from "@modelcontextprotocol/server";
import { createChecker } from "../schema/checker.ts";
import type { JsonSchema } from "../schema/json_schema.ts";
import { describeViolations, type Violation } from "../schema/violations.ts";
import { isObject, type JsonObject } from "../text/json.ts";
import { mediaBlock } from "./content.ts";

const MCP_RESULT_KEYS = ["content", "structuredContent", "isError"];

/** A failure that the model gets to read. */
export function toolError(text: string): CallToolResult {
  return { content: [{ type: "text", text }], isError: true };
}

/** A tool's result in MCP's terms. `schema` is the output schema that the tool was listed with. */
export function toolResult(result: unknown, schema?: JsonSchema): CallToolResult {
  const shaped = isMcpResult(result) ? result : fromValue(result, schema !== undefined);
  const violations = schema === undefined || shaped.isError ? [] : faultsOf(shaped.structuredContent, schema);
  if (violations.length === 0) return shaped;
  // The client would throw the result away, and the model would not learn that the tool has run.
  const text = `The tool has run, but its result does not fit its output schema: ${
    describeViolations(violations, "field")
  }. The result follows.`;
  return { content: [{ type: "text", text }, ...shaped.content], isError: true };
}

function isMcpResult(result: unknown): result is CallToolResult {
  return isObject(result) && Array.isArray(result.content) && result.content.length > 0 &&
    Object.keys(result).every((key) => MCP_RESULT_KEYS.includes(key)) &&
    (result.structuredContent === undefined || isObject(result.structuredContent)) &&
    isSpecType.CallToolResult(result);
}

function fromValue(result: unknown, mustBeStructured: boolean): CallToolResult {
  const media: ContentBlock[] = [];
  const json = JSON.stringify(result ?? null, (_key, value: unknown) => {
    const block = isObject(value) ? mediaBlock(value.mimeType, value.data) : undefined;
    if (block === undefined) return value;
    return { ...value as JsonObject, data: `(attachment ${media.push(block)})` };
  });
  const hasOnly = (...keys: string[]): boolean =>
    isObject(result) && Object.keys(result).length === keys.length && keys.every((key) => key in result);
  const bare = hasOnly("text") ? (result as JsonObject).text : result;
  const text: ContentBlock = { type: "text", text: typeof bare === "string" && bare.trim() !== "" ? bare : json };
  return {
    content: media.length > 0 && hasOnly("mimeType", "data")
      ? media
      : [...media.length === 0 && screenBlocks(result) || [text], ...media],
    ...(isObject(result) && (media.length === 0 || mustBeStructured) && { structuredContent: result }),
  };
}

/** A terminal's screen is a grid, which a model cannot read as a JSON string. */
function screenBlocks(result: unknown): ContentBlock[] | undefined {
  if (!isObject(result) || typeof result.text !== "string" || !isObject(result.cursor)) return undefined;
  const { text, ...rest } = result;
  // Claude's API refuses a text block that is blank.
  return text.trim() === "" ? undefined : [{ type: "text", text }, { type: "text", text: JSON.stringify(rest) }];
}

function faultsOf(value: unknown, schema: JsonSchema): readonly Violation[] {
  try {
    // As the client will read it: a 64-bit integer is opaque until it has been written.
    return createChecker(schema)(JSON.parse(JSON.stringify(value ?? null)));
  } catch {
    // A schema that cannot be applied promises nothing.
    return [];
  }
}
