import { ownChecker } from "../schema/checker.ts";
import { type JsonSchema, type Params, paramsSchema } from "../schema/json_schema.ts";
import type { ArgumentsOf, WrittenParams } from "../schema/typed_params.ts";
import { type ArgumentReader, argumentReader } from "./arguments.ts";
import type { Arguments, Call } from "./call.ts";
import type { ClientOrigin, Identity, LocalService } from "./gateway.ts";
import type { FailureKind, HostError } from "./host_error.ts";
import { titleOf } from "./names.ts";
import type { ToolDescriptor } from "./service.ts";
import { type Traits, traitsOf, traitTags } from "./traits.ts";

/** Who has called a tool. */
export interface Caller {
  readonly identity: Identity;
  /** The same object for all calls of one connection, and for the steps inside them. */
  readonly origin: ClientOrigin;
  /**
   * A service for the calls that the tool makes in turn, each with a `call.inner()` of its own. They are audited as the
   * caller's, and meet its role unless the manifest's author wrote them. Close it afterwards.
   */
  openService(rights: "caller" | "author"): LocalService;
  may(name: string): boolean;
  /** Throws unless the caller may use at least one of the names, and cancels the call once it no longer may. */
  requireDuring(call: Call, ...names: string[]): void;
  /** The error for a name that is not in the catalog, with the nearest ones that the caller may use. */
  unknownName(kind: FailureKind, noun: string, name: string, known: Iterable<string>): HostError;
}

/** What the manifest, an adapter or the host itself says about a tool. */
export interface ToolSpec {
  name: string;
  title?: string;
  description?: string;
  inputSchema?: JsonSchema;
  /** The input schema is this program's own, so it need not be prepared before the first call. */
  hasOwnSchema?: boolean;
  outputSchema?: JsonSchema;
  tags?: string[];
  traits?: Traits;
  /** Milliseconds. */
  timeout?: number;
  background?: boolean;
  concurrency?: number;
  confirm?: boolean;
  /** Whether an adapter's tool of the same name supplies what this spec leaves out. */
  refinesAdapterTool?: boolean;
  /** An `Action` that may also look at who calls. */
  run(args: Arguments, call: Call, caller: Caller): Promise<unknown>;
}

/** One of the host's own tools. The type of its arguments comes from `params`, and its `run` is also given `More`. */
export interface TypedSpec<Params, More extends unknown[]> extends Omit<ToolSpec, "inputSchema" | "run"> {
  params: Params;
  run(args: ArgumentsOf<Params>, call: Call, ...more: More): Promise<unknown>;
}

/** The same once its `params` have become a schema. */
export type OwnSpec<More extends unknown[]> = Omit<ToolSpec, "run"> & {
  run(args: Arguments, call: Call, ...more: More): Promise<unknown>;
};

export function typedTool<const Written extends WrittenParams, More extends unknown[] = [caller: Caller]>(
  { params, ...spec }: TypedSpec<Written, NoInfer<More>>,
): OwnSpec<More> {
  return { ...spec, inputSchema: paramsSchema(params as Params), hasOwnSchema: true } as OwnSpec<More>;
}

/** A tool, prepared for calls. */
export interface Tool {
  readonly spec: ToolSpec;
  readonly descriptor: ToolDescriptor;
  /** As a front end reads them from the descriptor. */
  readonly traits: Traits;
  readonly readArguments: ArgumentReader;
}

const TASK_SCHEMA: JsonSchema = {
  type: "object",
  properties: { taskId: { type: "string", description: "Pass this to host/task for the progress and the result." } },
  required: ["taskId"],
};

/** Throws for an input schema that cannot be applied. */
export function defineTool(spec: ToolSpec): Tool {
  const descriptor = describeTool(spec);
  const schema = descriptor.inputSchema;
  const readArguments = argumentReader(schema, spec.hasOwnSchema ? ownChecker(schema) : undefined);
  return { spec, descriptor, traits: traitsOf(descriptor), readArguments };
}

export function describeTool(spec: Omit<ToolSpec, "run">): ToolDescriptor {
  const title = spec.title || titleOf(spec.name);
  const tags = [
    ...new Set([...spec.tags ?? [], ...spec.background ? ["background"] : [], ...traitTags(spec.traits ?? {})]),
  ];
  return {
    name: spec.name,
    title,
    description: spec.description || title,
    inputSchema: spec.inputSchema ?? { type: "object", ...(spec.refinesAdapterTool && NO_ARGUMENTS) },
    outputSchema: spec.background ? TASK_SCHEMA : spec.outputSchema ?? {},
    ...(tags.length > 0 && { tags }),
  };
}

const NO_ARGUMENTS: JsonSchema = { properties: {}, additionalProperties: false };
