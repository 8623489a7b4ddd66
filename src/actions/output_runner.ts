import type { JsonSchema } from "../schema/json_schema.ts";
import type { Action } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import type { ResourceSpec } from "../service/resource.ts";
import { compilePattern, groupNames } from "../text/pattern.ts";
import type { ActionContext, ActionRunner, PlacedAction, Producer } from "./action.ts";
import { resourceContent } from "./resource_content.ts";
import { type OutputTraits, ResultShape } from "./result.ts";
import type { ResultKeys } from "./result_keys.ts";

/** The runner of a kind that yields bytes, which the keys of `ResultKeys` then shape. */
export function outputRunner<Entry, Tables>(
  producer: (action: PlacedAction<Entry>, context: ActionContext<Tables>) => Producer,
  traits: OutputTraits = {},
): ActionRunner<Entry, Tables> {
  /** For a tool or for state, where a path at fault is not a resource at fault. */
  function shaped(action: PlacedAction<Entry>, context: ActionContext<Tables>): Action {
    const shape = new ResultShape(action.entry, traits, context);
    const produce = producer(action, context);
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
  return {
    tool: (_name, action, context) => ({
      inputSchema: action.input,
      outputSchema: resultSchema(action.entry, traits),
      run: shaped(action, context),
    }),
    resource(_uri, action, context): ResourceSpec["read"] {
      const shape = new ResultShape(action.entry, traits, context);
      const produce = producer(action, context);
      return async (_uri, variables, call) =>
        resourceContent(await produce(variables, call, shape.ceiling.size), action.entry, shape);
    },
    state: (_name, _side, action, context) => shaped(action, context),
  };
}

/** The schema of an action's result: `output_schema`, or else what `output` and the patterns make of it. */
function resultSchema(
  { output, match, match_all, output_schema }: ResultKeys,
  { mayBeJson }: OutputTraits,
): JsonSchema {
  if (output_schema !== undefined) return output_schema;
  const string = { type: "string" };
  const truncated = { type: "boolean" };
  const object = (properties: Record<string, JsonSchema>): JsonSchema => ({ type: "object", properties });
  const groups = (pattern: string): JsonSchema =>
    object(Object.fromEntries(groupNames(compilePattern(pattern)).map((name) => [name, string])));
  if (match !== undefined) return groups(match);
  if (match_all !== undefined) return object({ matches: { type: "array", items: groups(match_all) }, truncated });
  if (output === "json" || (output === undefined && mayBeJson)) return {};
  if (output === "image") return object({ mimeType: string, data: { ...string, contentEncoding: "base64" } });
  if (output === "lines") return object({ lines: { type: "array", items: string }, truncated });
  return object({ text: string, truncated });
}
