import { typedText } from "../schema/typed_text.ts";
import type { Action } from "../service/call.ts";
import { notesOf } from "../service/call_notes.ts";
import { HostError } from "../service/host_error.ts";
import type { ResourceSpec } from "../service/resource.ts";
import { parseExactJson, partAt } from "../text/json.ts";
import { whereLost } from "../text/suggest.ts";
import { quote } from "../text/wording.ts";
import { type ActionContext, type ActionRunner, excerpt, type PlacedAction, type ToolParts } from "./action.ts";

/** A runner whose results are cut down to the part that an action's `pick` names. */
export function withPick(runner: ActionRunner, yieldsJson: boolean): ActionRunner {
  /** `output_schema` describes what is picked, and there is nothing to pick from output that is only text. */
  function whole(action: PlacedAction): PlacedAction {
    const { output, match, match_all, pick } = action.entry;
    const readsJson = !yieldsJson && (output ?? match ?? match_all) === undefined && pick !== "text";
    return { ...action, entry: { ...action.entry, output_schema: undefined, ...readsJson && { output: "json" } } };
  }
  return {
    tool(name, action, context): ToolParts {
      const parts = runner.tool(name, whole(action), context);
      return {
        ...parts,
        outputSchema: action.entry.output_schema ?? {},
        async run(args, call, caller): Promise<unknown> {
          call.takesJsonText = false;
          const result = await parts.run(args, call, caller);
          return picked(result, action, context, notesOf(call).passesOnWithheld);
        },
      };
    },
    resource(uri, action, context): ResourceSpec["read"] {
      const read = runner.resource(uri, whole(action), context);
      return async (...request) => {
        const { content, encoding } = await read(...request);
        const value = encoding === "utf-8" ? valueOfText(String(content)) : content;
        return { content: picked(value, action, context), mimeType: "application/json" };
      };
    },
    state(name, side, action, context): Action | undefined {
      const run = runner.state(name, side, whole(action), context);
      return run && (async (args, call) => picked(await run(args, call), action, context));
    },
  };
}

function valueOfText(text: string): unknown {
  try {
    return parseExactJson(text);
  } catch {
    return { text };
  }
}

function picked(result: unknown, { entry }: PlacedAction, context: ActionContext, isWithheld = false): unknown {
  const path = entry.pick!.split(".");
  const part = partAt(result, path);
  if (part !== undefined) return (entry.match ?? entry.match_all) ? typedText(part, entry.output_schema) : part;
  if (isWithheld) throw new HostError("failed", `the result has no ${quote(entry.pick)} to pick`);
  throw new HostError(
    "failed",
    `the result has no ${whereLost(result, path)} to pick: ${excerpt(JSON.stringify(result ?? null), context)}`,
  );
}
