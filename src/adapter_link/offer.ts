import type { Offer } from "../host/catalog.ts";
import type { GameControl } from "../host/game_control.ts";
import type { Checker } from "../schema/checker.ts";
import { type JsonSchema, type Params, paramsSchema } from "../schema/json_schema.ts";
import { describeViolations } from "../schema/violations.ts";
import { isReservedChannel, isReservedTool } from "../service/names.ts";
import { defineResource, type Resource } from "../service/resource.ts";
import type { ChannelDescriptor, ResourceDescriptor } from "../service/service.ts";
import { defineTool, type Tool, type ToolSpec } from "../service/tool.ts";
import { defined, isObject } from "../text/json.ts";
import { isUriOrTemplate } from "../text/uri_template.ts";
import { messageOf, quote } from "../text/wording.ts";
import { adapterChecker, type Hello } from "./line.ts";

/** What a hello offers. */
export type AdapterOffer = Required<Pick<Offer, "tools" | "channels" | "resources">>;

const checkTool = adapterChecker("tool");
const checkTypes = adapterChecker("parameters");
const checkChannel = adapterChecker("channel");
const checkResource = adapterChecker("resource");

/** Prepares what a hello offers. An entry at fault is left out, and `refuse` is told why. */
export function adapterOffer(hello: Hello, game: GameControl, refuse: (why: string) => void): AdapterOffer {
  function each<T>(noun: string, list: unknown, check: Checker, prepare: (entry: never) => T): T[] {
    return (Array.isArray(list) ? list : []).flatMap((given) => {
      // Many JSON writers put null for a field that is not set.
      const entry = isObject(given) ? Object.fromEntries(Object.entries(given).filter(([, it]) => it !== null)) : given;
      try {
        const violations = check(entry);
        if (violations.length === 0) return [prepare(entry as never)];
        throw new Error(isObject(entry) ? describeViolations(violations, "key") : `it ${violations[0].complaint}`);
      } catch (error) {
        refuse(
          `the ${noun} ${quote(isObject(entry) ? entry.name ?? entry.uri ?? entry : entry, 80)}: ${messageOf(error)}`,
        );
        return [];
      }
    });
  }
  return {
    tools: each("tool", hello.tools, checkTool, (entry) => tool(entry, game)),
    channels: each("channel", hello.events, checkChannel, channel),
    resources: each("resource", hello.resources, checkResource, (entry) => resource(entry, game)),
  };
}

function tool(entry: Omit<ToolSpec, "run"> & { params?: Params }, game: GameControl): Tool {
  const { name, title, description, params, background, concurrency, confirm } = entry;
  if (isReservedTool(name)) throw new Error(`"host/" is the host's own`);
  const inputSchema = schemaFrom(entry.inputSchema) ?? (params && schemaFrom(paramsSchema(params)));
  // A type that the validator does not know would refuse every call.
  const faults = checkTypes(inputSchema?.properties ?? {});
  if (faults.length > 0) throw new Error(describeViolations(faults, "parameter"));
  return defineTool({
    name,
    title,
    description,
    background,
    concurrency,
    confirm,
    tags: Array.isArray(entry.tags) ? entry.tags : undefined,
    timeout: entry.timeout && entry.timeout * 1000,
    inputSchema,
    outputSchema: schemaFrom(entry.outputSchema),
    run: (args, call) => game.callTool(name, args, call),
  });
}

/** Lua cannot tell an empty object from an empty list, and the most common victims are mended here. */
function schemaFrom(schema: JsonSchema | undefined): JsonSchema | undefined {
  if (!isObject(schema)) return undefined;
  return defined({
    ...schema,
    properties: schema.properties &&
      Object.fromEntries(Object.entries(schema.properties).map(([name, it]) => [name, withListDefault(it)])),
    required: Array.isArray(schema.required) ? schema.required : undefined,
  });
}

function withListDefault(param: JsonSchema): JsonSchema {
  const isVictim = isObject(param) && param.type === "array" && JSON.stringify(param.default) === "{}";
  return isVictim ? { ...param, default: [] } : param;
}

function channel(name: string): ChannelDescriptor {
  if (isReservedChannel(name)) throw new Error("it is one of the host's own channels");
  return { name };
}

function resource({ uri: declared, name, description, mimeType }: ResourceDescriptor, game: GameControl): Resource {
  if (!isUriOrTemplate(declared)) throw new Error(`${quote(declared)} is not a URI such as "gabp://game/world"`);
  return defineResource({
    uri: declared,
    name,
    description,
    mimeType,
    read: (uri, variables, call) => game.readResource(declared, uri, mimeType, call, variables),
  });
}
