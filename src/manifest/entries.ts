import { templateVariables } from "../host/resource.ts";
import { type JsonSchema, type Params, paramsSchema } from "../schema/json_schema.ts";
import type { Path } from "../schema/violations.ts";
import { isObject, type JsonObject } from "../text/json.ts";
import type { ActionEntry, ManifestData, ResourceEntry, StateEntry, ToolEntry } from "./manifest.ts";

/** An action, where it stands, and the arguments that it will get. */
export interface PlacedAction {
  path: Path;
  entry: ActionEntry;
  input: JsonSchema;
}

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

/** Every action of a manifest. */
export function actionsIn({ tools, resources, state }: ManifestData): PlacedAction[] {
  return [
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
export function templatesOf({ shell, cwd, env, stdin, http, console, rcon, file }: ActionEntry): JsonObject {
  return { shell: Array.isArray(shell) ? shell : undefined, cwd, env, stdin, http, console, rcon, file };
}

/** The settings in which `{{env.NAME}}` is filled in. They have no arguments. */
export function settingTemplates(manifest: ManifestData): JsonObject {
  const { game: { command, cwd, env, stop, logs } = {}, rcon, roles, events, mcp, audit, authorize } = manifest;
  return {
    game: { command, cwd, env, stop, logs },
    roles: Object.fromEntries(entriesOf(roles).map(([name, { token }]) => [name, { token }])),
    events: Object.fromEntries(entriesOf(events).map(([name, { file }]) => [name, { file }])),
    rcon,
    mcp,
    audit,
    authorize,
  };
}

/** The entries of a table that may be absent, without those that checking has blanked out. */
export function entriesOf<T>(table: Record<string, T> | undefined): [string, T][] {
  return Object.entries(table ?? {}).filter(([, entry]) => entry !== undefined);
}

/** Every string inside a value, with its place. */
export function stringsIn(value: unknown, path: Path): { path: Path; text: string }[] {
  if (typeof value === "string") return [{ path, text: value }];
  if (Array.isArray(value)) return value.flatMap((item, position) => stringsIn(item, [...path, position]));
  return isObject(value) ? Object.entries(value).flatMap(([key, inner]) => stringsIn(inner, [...path, key])) : [];
}
