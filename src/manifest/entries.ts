import type { PlacedAction, SettingsTable } from "../actions/action.ts";
import { ACTION_KINDS, kindsOf } from "../actions/kinds.ts";
import { templateVariables } from "../text/uri_template.ts";
import { type JsonSchema, type Params, paramsSchema } from "../schema/json_schema.ts";
import { stringsIn } from "../schema/problem.ts";
import type { Path } from "../schema/violations.ts";
import { isObject, type JsonObject } from "../text/json.ts";
import type {
  ActionEntry,
  GameSettings,
  ManifestData,
  ResourceEntry,
  StateEntry,
  StopEntry,
  ToolEntry,
} from "./manifest.ts";

export function toolInput(tool: ToolEntry): JsonSchema {
  return tool.input_schema ?? (isBlanked(tool, "input_schema") ? {} : paramsInput(tool));
}

/** The schema of an entry's `params`. Where they are at fault it allows anything, so that no second error follows. */
export function paramsInput(entry: { params?: Params }): JsonSchema {
  return isBlanked(entry, "params") ? {} : paramsSchema(entry.params);
}

/** Whether checking has found the key at fault, and taken its value away. */
export function isBlanked<T extends object>(table: T, key: keyof T): boolean {
  return key in table && table[key] === undefined;
}

/** A template's variables are strings, unless `params` says more about them. */
export function resourceInput(uri: string, { params }: ResourceEntry): JsonSchema {
  const variables = templateVariables(uri).map(({ name, optional }) => [name, { type: "string", optional }]);
  return paramsSchema({ ...Object.fromEntries(variables), ...params });
}

export function stateInput(component: StateEntry, side: "get" | "set"): JsonSchema {
  const playerId = { type: "string", optional: true };
  return paramsSchema(side === "get" ? { playerId } : { value: component.schema ?? {}, playerId });
}

/** The steps of `game.stop`, each with its place. */
export function stopEntries({ stop }: GameSettings = {}): { path: Path; entry: string | StopEntry }[] {
  if (Array.isArray(stop)) return stop.map((entry, position) => ({ path: ["game", "stop", position], entry }));
  return stop === undefined ? [] : [{ path: ["game", "stop"], entry: stop }];
}

export function stopAction(path: Path, entry: StopEntry): PlacedAction<ActionEntry> {
  return { path, entry, input: paramsSchema({}) };
}

/** Every action of a manifest. */
export function actionsIn({ game, tools, resources, state }: ManifestData): PlacedAction<ActionEntry>[] {
  return [
    ...stopEntries(game).flatMap(({ path, entry }) =>
      typeof entry === "string" || "signal" in entry || "call" in entry ? [] : [stopAction(path, entry)]
    ),
    ...entriesOf(tools).map(([name, entry]) => ({ path: ["tools", name], entry, input: toolInput(entry) })),
    ...entriesOf(resources).map(([uri, entry]) => ({
      path: ["resources", uri],
      entry,
      input: resourceInput(uri, entry),
    })),
    ...entriesOf(state).flatMap(([name, component]) =>
      (["get", "set"] as const).flatMap((side) => {
        const entry = component[side];
        return entry === undefined ? [] : [{ path: ["state", name, side], entry, input: stateInput(component, side) }];
      })
    ),
  ];
}

/** The keys of an action in which placeholders are filled in. */
export function templatesOf(entry: ActionEntry): JsonObject {
  return Object.assign({}, ...kindsOf(entry).map((kind) => kind.templates?.(entry)));
}

/** The tables of the action kinds that a manifest has, each with its declaration. */
export function kindTablesIn(manifest: ManifestData): { settings: SettingsTable; table: object }[] {
  return ACTION_KINDS.flatMap(({ settings }) => {
    const table = settings?.path.reduce<unknown>((parent, key) => isObject(parent) ? parent[key] : undefined, manifest);
    return settings !== undefined && isObject(table) ? [{ settings, table }] : [];
  });
}

/** The texts of the settings in which `{{env.NAME}}` is filled in. They have no arguments. */
export function settingTemplates(manifest: ManifestData): ReturnType<typeof stringsIn> {
  const { game: { command, cwd, env, ready, logs } = {}, roles, events, mcp, audit, authorize } = manifest;
  const own = {
    game: { command, cwd, env, logs, ready: typeof ready === "object" ? { port: ready.port } : undefined },
    roles: Object.fromEntries(entriesOf(roles).map(([name, { token }]) => [name, { token }])),
    events: Object.fromEntries(entriesOf(events).map(([name, { file }]) => [name, { file }])),
    mcp,
    audit,
    authorize,
  };
  return [
    ...stringsIn(own, []),
    ...stopEntries(manifest.game).flatMap(({ path, entry }) => typeof entry === "string" ? stringsIn(entry, path) : []),
    ...kindTablesIn(manifest).flatMap(({ settings, table }) => stringsIn(settings.templates?.(table), settings.path)),
  ];
}

/** The entries of a table that may be absent, without those that checking has blanked out. */
export function entriesOf<T>(table: Record<string, T> | undefined): [string, T][] {
  return Object.entries(table ?? {}).filter(([, entry]) => entry !== undefined);
}
