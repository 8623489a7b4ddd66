import { argumentReader } from "../host/arguments.ts";
import type { Action } from "../host/call.ts";
import type { Offer } from "../host/catalog.ts";
import { HostError } from "../host/host_error.ts";
import { defineResource, type Resource, type ResourceSpec } from "../host/resource.ts";
import type { StateComponent } from "../host/state.ts";
import { defineTool, type Tool } from "../host/tool.ts";
import { entriesOf, resourceInput, stateInput, toolInput } from "./entries.ts";
import type { ActionEntry, ResourceEntry, StateEntry, ToolEntry } from "./manifest.ts";
import { milliseconds } from "../text/units.ts";
import type { JsonSchema } from "../schema/json_schema.ts";
import { defined } from "../text/json.ts";
import type { ActionContext, Producer } from "../actions/action.ts";
import { consoleProducer } from "../actions/console.ts";
import { fileProducer } from "../actions/file.ts";
import { httpProducer } from "../actions/http/run.ts";
import { manifestPrompt } from "../actions/prompt.ts";
import { rconProducer } from "../actions/rcon/kind.ts";
import { resourceContent } from "../actions/resource_content.ts";
import { ResultShape } from "../actions/result.ts";
import { resultSchema } from "../actions/result_schema.ts";
import { shellProducer } from "../actions/shell/run.ts";

/** All that a manifest offers, with its schemas, templates and patterns prepared. */
export function manifestOffer(context: ActionContext): Offer {
  const { tools, events, resources, state, prompts } = context.manifest;
  return {
    tools: entriesOf(tools).map(([name, entry]) => tool(name, entry, context)),
    channels: entriesOf(events).map(([name, { description }]) => defined({ name, description })),
    resources: entriesOf(resources).map(([uri, entry]) => resource(uri, entry, context)),
    components: entriesOf(state).map(([name, entry]) => component(name, entry, context)),
    prompts: entriesOf(prompts).map(([name, entry]) => manifestPrompt(name, entry)),
  };
}

function producer(entry: ActionEntry, input: JsonSchema, context: ActionContext): Producer {
  if (entry.shell !== undefined) return shellProducer(entry, input, context);
  if (entry.http !== undefined) return httpProducer(entry.http, context);
  if (entry.console !== undefined) return consoleProducer(entry, context);
  if (entry.rcon !== undefined) return rconProducer(entry.rcon, context);
  return fileProducer(entry.file!, context);
}

/** An action for a tool or for state, where a path at fault is not a resource at fault. */
function action(entry: ActionEntry, input: JsonSchema, context: ActionContext): Action {
  const shape = new ResultShape(entry, context);
  const produce = producer(entry, input, context);
  return async (args, call) => {
    try {
      return shape.shape(await produce(args, call, shape.capacity));
    } catch (error) {
      if (error instanceof HostError && error.kind === "outside") throw new HostError("bad-arguments", error.message);
      if (error instanceof HostError && error.kind === "no-resource") throw new HostError("failed", error.message);
      throw error;
    }
  };
}

function tool(name: string, entry: ToolEntry, context: ActionContext): Tool {
  const { title, description, tags, background, concurrency, confirm } = entry;
  const spec = {
    name,
    title,
    description,
    tags,
    background,
    concurrency,
    confirm,
    timeout: milliseconds(entry.timeout),
  };
  const inputSchema = toolInput(entry);
  if (entry.game) {
    return defineTool({
      ...spec,
      inputSchema: entry.params === undefined ? entry.input_schema : inputSchema,
      outputSchema: entry.output_schema,
      refinesAdapterTool: true,
      run: (args, call) => context.game.callTool(name, args, call),
    });
  }
  return defineTool({
    ...spec,
    inputSchema,
    outputSchema: resultSchema(entry),
    run: action(entry, inputSchema, context),
  });
}

function resource(declared: string, entry: ResourceEntry, context: ActionContext): Resource {
  const { name, description, mime_type: mimeType } = entry;
  const inputSchema = resourceInput(declared, entry);
  let read: ResourceSpec["read"];
  if (entry.game) {
    read = (uri, _variables, call) => context.game.readResource(declared, uri, mimeType, call);
  } else {
    const produce = producer(entry, inputSchema, context);
    const shape = new ResultShape(entry, context);
    read = async (_uri, variables, call) =>
      resourceContent(await produce(variables, call, shape.ceiling.size), entry, shape);
  }
  return defineResource({
    uri: declared,
    name,
    description,
    mimeType,
    inputSchema,
    timeout: milliseconds(entry.timeout),
    read,
  });
}

function component(name: string, entry: StateEntry, context: ActionContext): StateComponent {
  const prepare = (side: "get" | "set"): Action => action(entry[side]!, stateInput(entry, side), context);
  const setInGame: Action = async ({ value, playerId }, call) => {
    const { errors } = await context.game.setState({ [name]: value }, playerId as string | undefined, call);
    if (errors?.length) throw new HostError("failed", errors.map(({ message }) => message).join("; "));
  };
  const write = entry.set && (entry.set.game ? setInGame : prepare("set"));
  const readValue = argumentReader(stateInput(entry, "set"));
  const timeouts = [entry.get, entry.set].flatMap((side) => milliseconds(side?.timeout) ?? []);
  return {
    name,
    get: entry.get === undefined || entry.get.game ? undefined : prepare("get"),
    set: write && ((args, call) => write(readValue(args), call)),
    timeout: timeouts.length > 0 ? Math.max(...timeouts) : undefined,
  };
}
