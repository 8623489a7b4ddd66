import { READ_ONLY } from "../../screen/tools/params.ts";
import { typedTool } from "../../service/tool.ts";
import { defined, type JsonObject } from "../../text/json.ts";
import { type EngineTool, PATH, PATH_FORMS } from "./engine_tool.ts";

const DEEPEST = 32;
const DEFAULT_DEPTH = { listing: 2, search: 12 };
const NARROW = `Narrow it with "path" or "match".`;

export const tree: EngineTool = ({ kind }) =>
  typedTool({
    name: "engine/tree",
    description: `List the game's ${kind === "godot" ? "nodes" : "variables and objects"}, each with its path for ` +
      "engine/get. It is short, and says what it left out.",
    tags: READ_ONLY,
    traits: { needsGame: false, recordAs: "nothing" },
    params: {
      path: { ...PATH, minLength: 0, optional: true, description: "List what is under this. Default: the top." },
      depth: {
        type: "integer",
        minimum: 1,
        maximum: DEEPEST,
        optional: true,
        description: `Levels. Default: ${DEFAULT_DEPTH.listing}, or ${DEFAULT_DEPTH.search} with match.`,
      },
      match: { ...PATH, optional: true, description: "Only those whose name, type or text contains this." },
    },
    async run(
      { path, match, depth = DEFAULT_DEPTH[match ? "search" : "listing"] },
      call,
      { engine },
    ): Promise<JsonObject> {
      const inspector = await engine.inspector(call);
      const asked = defined({ path: path || undefined, depth, match });
      const { nodes, omitted, isUnfinished } = await inspector.ask("tree", asked, call);
      const left = omitted ? `${isUnfinished ? "At least " : ""}${omitted} more were left out.` : undefined;
      const hint = left ?? (isUnfinished ? "The game is too large to go through, so there may be more." : undefined);
      return {
        nodes: Array.isArray(nodes) ? nodes : [],
        ...left && { omitted },
        ...hint && { hint: `${hint} ${NARROW}` },
      };
    },
  });

export const get: EngineTool = ({ kind }) =>
  typedTool({
    name: "engine/get",
    description: "Read a value inside the game. No frame runs.",
    tags: READ_ONLY,
    traits: { needsGame: false },
    params: { path: { ...PATH, description: PATH_FORMS[kind] } },
    run: async (args, call, { engine }) => valueResult(await (await engine.inspector(call)).ask("get", args, call)),
  });

/** A client's result for a probe's value. */
export function valueResult({ value = null, cut }: JsonObject): JsonObject {
  return {
    value,
    ...cut === true && { truncated: true, hint: "Some of it was left out: get a part by its own path." },
  };
}
