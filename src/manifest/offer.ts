import type { ActionContext, ActionRunner } from "../actions/action.ts";
import { kindsOf } from "../actions/kinds.ts";
import { withPick } from "../actions/pick.ts";
import type { Offer, StateComponent } from "../host/catalog.ts";
import { argumentReader } from "../service/arguments.ts";
import { type Action, Call } from "../service/call.ts";
import { defineResource, type Resource } from "../service/resource.ts";
import { defineTool, type Tool } from "../service/tool.ts";
import { defined } from "../text/json.ts";
import { milliseconds } from "../text/units.ts";
import { actionsIn, entriesOf, resourceInput, stateInput, toolInput } from "./entries.ts";
import type { ActionEntry, Manifest, ResourceEntry, StateEntry, ToolEntry } from "./manifest.ts";
import { manifestPrompt } from "./prompt.ts";

type RunnerOf = (entry: ActionEntry) => ActionRunner;

/** All that a manifest offers, with its schemas, templates and patterns prepared. It loads the kinds that are used. */
export async function manifestOffer(context: ActionContext<Manifest>): Promise<Offer> {
  const { tools, events, resources, state, prompts } = context.manifest;
  const used = [...new Set(actionsIn(context.manifest).flatMap(({ entry }) => kindsOf(entry)))];
  const runners = await Promise.all(used.map((kind) => kind.load()));
  const runnerOf: RunnerOf = (entry) => {
    const [kind] = kindsOf(entry);
    const runner = runners[used.indexOf(kind)];
    return entry.pick === undefined ? runner : withPick(runner, kind.yieldsJson === true);
  };
  return {
    tools: entriesOf(tools).map(([name, entry]) => tool(name, entry, runnerOf(entry), context)),
    channels: entriesOf(events).map(([name, { description }]) => defined({ name, description })),
    resources: entriesOf(resources).map(([uri, entry]) => resource(uri, entry, runnerOf(entry), context)),
    components: entriesOf(state).map(([name, entry]) => component(name, entry, runnerOf, context)),
    prompts: entriesOf(prompts).map(([name, entry]) => manifestPrompt(name, entry)),
  };
}

function tool(name: string, entry: ToolEntry, runner: ActionRunner, context: ActionContext): Tool {
  const { title, description, tags, background, concurrency, confirm } = entry;
  const parts = runner.tool(name, { path: ["tools", name], entry, input: toolInput(entry) }, context);
  return defineTool({
    name,
    title,
    description,
    tags,
    background,
    concurrency,
    confirm,
    timeout: milliseconds(entry.timeout),
    ...parts,
    traits: { ...parts.traits, needsGame: needsGame(entry) },
    run: afterGame(entry, parts.run, context),
  });
}

function resource(uri: string, entry: ResourceEntry, runner: ActionRunner, context: ActionContext): Resource {
  const { name, description, mime_type: mimeType } = entry;
  const inputSchema = resourceInput(uri, entry);
  const read = afterGame(
    entry,
    runner.resource(uri, { path: ["resources", uri], entry, input: inputSchema }, context),
    context,
  );
  const timeout = milliseconds(entry.timeout);
  return defineResource({ uri, name, description, mimeType, inputSchema, timeout, needsGame: needsGame(entry), read });
}

function needsGame(entry: ActionEntry): boolean {
  return entry.needs_game === true || !kindsOf(entry)[0].worksWithoutGame;
}

/** With `needs_game`, the work waits until the game is ready. */
function afterGame<Given extends unknown[], Result>(
  { needs_game }: ActionEntry,
  work: (...given: Given) => Promise<Result>,
  { game }: ActionContext,
): typeof work {
  if (!needs_game) return work;
  return async (...given) => {
    await game.whenReady(given.find((it) => it instanceof Call)!);
    return await work(...given);
  };
}

function component(name: string, state: StateEntry, runnerOf: RunnerOf, context: ActionContext): StateComponent {
  const prepare = (side: "get" | "set"): Action | undefined => {
    const entry = state[side];
    const input = stateInput(state, side);
    const action = entry && runnerOf(entry).state(name, side, { path: ["state", name, side], entry, input }, context);
    return action && afterGame(entry, action, context);
  };
  const write = prepare("set");
  const readValue = argumentReader(stateInput(state, "set"));
  const timeouts = [state.get, state.set].flatMap((side) => milliseconds(side?.timeout) ?? []);
  return {
    name,
    needsGame: state.get && !state.get.game && needsGame(state.get),
    get: state.get && (prepare("get") ?? "published"),
    set: write && ((args, call) => write(readValue(args), call)),
    timeout: timeouts.length > 0 ? Math.max(...timeouts) : undefined,
  };
}
