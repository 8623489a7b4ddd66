import type { JsonSchema, Params } from "../schema/json_schema.ts";
import { problem } from "../schema/problem.ts";
import type { Action } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import type { ActionKind, ActionRunner } from "./action.ts";

/** The keys of a tool or a resource that an adapter's own description may stand in for. */
interface GameEntry {
  params?: Params;
  input_schema?: JsonSchema;
  mime_type?: string;
}

/** Hands the request to the game's adapter. */
export const GAME: ActionKind<GameEntry> = {
  key: "game",
  keys: {
    game: { description: "Hand the request to the game's adapter.", const: true },
  },
  yieldsJson: true,
  problems: ({ path, entry }) =>
    path[0] === "state" && entry.pick !== undefined
      ? [problem([...path, "pick"], "does not apply to an adapter's state: remove it")]
      : [],
  getsAllArguments: () => true,
  load: () => Promise.resolve(RUNNER),
};

const RUNNER: ActionRunner<GameEntry> = {
  tool: (name, { entry, input }, { game }) => ({
    inputSchema: entry.params === undefined ? entry.input_schema : input,
    outputSchema: entry.output_schema,
    refinesAdapterTool: true,
    run: (args, call) => game.callTool(name, args, call),
  }),
  resource: (declared, { entry }, { game }) => (uri, variables, call) =>
    game.readResource(declared, uri, entry.mime_type, call, variables),
  state(name, side, _action, { game }): Action | undefined {
    if (side === "get") return undefined;
    return async ({ value, playerId }, call) => {
      const { errors } = await game.setState({ [name]: value }, playerId as string | undefined, call);
      if (errors?.length) throw new HostError("failed", errors.map(({ message }) => message).join("; "));
    };
  },
};
