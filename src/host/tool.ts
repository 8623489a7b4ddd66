import type { JsonSchema } from "../schema/json_schema.ts";
import { type ArgumentReader, argumentReader } from "./arguments.ts";
import type { Arguments, Call } from "./call.ts";
import type { Caller } from "./caller.ts";
import { titleOf } from "./names.ts";
import type { ToolDescriptor } from "./service.ts";

/** What the manifest, an adapter or the host itself says about a tool. */
export interface ToolSpec {
  name: string;
  title?: string;
  description?: string;
  inputSchema?: JsonSchema;
  outputSchema?: JsonSchema;
  tags?: string[];
  /** Milliseconds. */
  timeout?: number;
  background?: boolean;
  concurrency?: number;
  confirm?: boolean;
  /** Whether an adapter's tool of the same name supplies what this spec leaves out. */
  refinesAdapterTool?: boolean;
  /** An `Action`. Only built-in tools look at the caller. */
  run(args: Arguments, call: Call, caller: Caller): Promise<unknown>;
}

/** A tool, prepared for calls. */
export interface Tool {
  readonly spec: ToolSpec;
  readonly descriptor: ToolDescriptor;
  readonly readArguments: ArgumentReader;
}

const TASK_SCHEMA: JsonSchema = {
  type: "object",
  properties: { taskId: { type: "string", description: "Pass this to host/task for the progress and the result." } },
  required: ["taskId"],
};

/** Throws for an input schema that cannot be applied. */
export function defineTool(spec: ToolSpec): Tool {
  const title = spec.title || titleOf(spec.name);
  const inputSchema = spec.inputSchema ?? { type: "object", ...(spec.refinesAdapterTool && NO_ARGUMENTS) };
  const tags = [...new Set([...spec.tags ?? [], ...spec.background ? ["background"] : []])];
  return {
    spec,
    readArguments: argumentReader(inputSchema),
    descriptor: {
      name: spec.name,
      title,
      description: spec.description || title,
      inputSchema,
      outputSchema: spec.background ? TASK_SCHEMA : spec.outputSchema ?? {},
      ...(tags.length > 0 && { tags }),
    },
  };
}

const NO_ARGUMENTS: JsonSchema = { properties: {}, additionalProperties: false };
