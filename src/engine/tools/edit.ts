// The tools of `engine.edit`, which can do all that the game can.
import type { Call } from "../../service/call.ts";
import { HostError } from "../../service/host_error.ts";
import { typedTool } from "../../service/tool.ts";
import type { JsonObject } from "../../text/json.ts";
import { type EngineAccess, type EngineTool, PATH } from "./engine_tool.ts";
import { valueResult } from "./inspect.ts";

const SHARED = { tags: ["destructive"], traits: { needsGame: false } };
const LANGUAGES = { godot: "GDScript", love: "Lua", pygame: "Python" };

export const set: EngineTool = () =>
  typedTool({
    ...SHARED,
    name: "engine/set",
    description: "Change a value inside the game, at a path as in engine/get. Returns what it is then.",
    params: { path: PATH, value: { description: "Any JSON value." } },
    run: (args, call, { engine }) => edit(engine, "set", args, call),
  });

export const call: EngineTool = () =>
  typedTool({
    ...SHARED,
    name: "engine/call",
    description: "Call a function or a method of the game, at a path as in engine/get.",
    params: { path: PATH, args: { type: "array", default: [] } },
    run: (args, call, { engine }) => edit(engine, "call", args, call),
  });

export const evaluate: EngineTool = ({ kind }) =>
  typedTool({
    ...SHARED,
    name: "engine/eval",
    description: `Run ${LANGUAGES[kind]} inside the game, between two frames: an expression, or statements.`,
    params: { code: { type: "string", minLength: 1, maxLength: 100_000 } },
    run: (args, call, { engine }) => edit(engine, "eval", args, call),
  });

async function edit(engine: EngineAccess, name: string, args: JsonObject, call: Call): Promise<JsonObject> {
  const inspector = await engine.inspector(call);
  if (!engine.isEditable) {
    throw new HostError("unavailable", "the game was started without engine.edit: restart it with host/game");
  }
  return valueResult(await inspector.ask(name, args, call).finally(() => engine.screen.forget()));
}
