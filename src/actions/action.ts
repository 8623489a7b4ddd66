// What an action kind declares, and what it is given. `kinds.ts` lists them.
import type { Captured, GameControl } from "../host/game_control.ts";
import type { JsonSchema } from "../schema/json_schema.ts";
import type { Problem } from "../schema/problem.ts";
import type { Path } from "../schema/violations.ts";
import type { Action, Arguments, Call } from "../service/call.ts";
import type { Limits } from "../service/limits.ts";
import type { ResourceSpec } from "../service/resource.ts";
import type { ToolSpec } from "../service/tool.ts";
import type { Processes } from "../system/process/processes.ts";
import type { JsonObject } from "../text/json.ts";
import { firstPart, lastPart } from "../text/wording.ts";
import type { Keep } from "./kept_open.ts";
import type { ResultKeys } from "./result_keys.ts";
import type { FileVariables } from "./variables.ts";

/**
 * All that there is to say about one kind of action. `Entry` holds its keys, and `Tables` the tables of the manifest
 * that it reads. While a manifest is checked, a key whose value is at fault is there and `undefined`.
 */
export interface ActionKind<Entry = object, Tables = object> {
  /** The key that chooses this kind. */
  key: string;
  /** The schemas of that key, and of those that only this kind has. */
  keys: Record<string, JsonSchema>;
  /** The table that sets this kind up, if it has one. */
  settings?: SettingsTable;
  /** Whether its result is a JSON value already, to which the keys that shape text do not apply. */
  yieldsJson?: boolean;
  /** Set if it asks nothing of the game, which may then stay held. */
  worksWithoutGame?: boolean;
  /** The keys in which placeholders are filled in. The values of their variables are secrets. */
  templates?(entry: Entry): JsonObject;
  /** Whether every argument reaches the action, also one that no placeholder names. */
  getsAllArguments?(entry: Entry): boolean;
  /** The passwords that are written in it. */
  secrets?(entry: Entry, variables: FileVariables): (string | undefined)[];
  /** What is wrong with it that its schemas cannot say. */
  problems?(action: PlacedAction<Entry>, manifest: Tables & { launchesGame: boolean }): Problem[];
  /** What is valid, and will not work as it is likely meant to. */
  warnings?(action: PlacedAction<Entry>): Problem[];
  /** The files and programs that `check` looks for. */
  needs?(entry: Entry): Need[];
  /** Prepares what it does of its own accord, such as listening. The result is called once the manifest is served. */
  standBy?(context: ActionContext<Tables>): Promise<() => void> | undefined;
  /** Loads the code that runs it, for a manifest that uses it. */
  load(): Promise<ActionRunner<Entry, Tables>>;
}

/** A table such as `[rcon]`. */
export interface SettingsTable<Table = object> {
  path: string[];
  schema: JsonSchema;
  /** The keys in which `{{env.NAME}}` is filled in. */
  templates?(table: Table): object;
  secrets?(table: Table): (string | undefined)[];
  problems?(table: Table): Problem[];
}

/** A file, or a command line with its folder and variables, under one of an action's keys. */
export type Need =
  | { key: string; file?: string }
  | { key: string; argv: unknown; cwd?: string; env?: Record<string, string> };

/** An action, where it stands, and the arguments that it will get. */
export interface PlacedAction<Entry = object> {
  path: Path;
  entry: Entry & ResultKeys;
  input: JsonSchema;
}

/** Prepares an action for each place where one can stand. */
export interface ActionRunner<Entry = object, Tables = object> {
  tool(name: string, action: PlacedAction<Entry>, context: ActionContext<Tables>): ToolParts;
  resource(uri: string, action: PlacedAction<Entry>, context: ActionContext<Tables>): ResourceSpec["read"];
  /** Nothing for a `get` whose value is the one that an adapter has published. */
  state(
    name: string,
    side: "get" | "set",
    action: PlacedAction<Entry>,
    context: ActionContext<Tables>,
  ): Action | undefined;
}

/** What a tool's action decides about the tool. */
export type ToolParts = Pick<ToolSpec, "run" | "inputSchema" | "outputSchema" | "traits" | "refinesAdapterTool">;

/** What makes a manifest's paths and `{{env.NAME}}` its own. */
export interface Home {
  /** Where relative paths start and programs run. */
  folder: string;
  variables?: FileVariables;
  /** The manifest's own folder, if `folder` is a throwaway copy of it. */
  copyOf?: string;
}

/** The folder that the manifest is in, also while its programs run in a copy. */
export function realFolder({ folder, copyOf }: Home): string {
  return copyOf ?? folder;
}

/** What actions work with. */
export interface ActionContext<Tables = object> {
  manifest: Tables & Home;
  limits: Limits;
  game: GameControl;
  processes: Processes;
  keep: Keep;
  /** Takes secrets out of text. It is applied before a text is cut, so that no half of a secret is left. */
  redact(text: string): string;
  /** Tells the person, and through the log the agent. */
  warn?(text: string): void;
  /** Takes a line that the game has said unasked, for the log and the event rules. */
  onOutput?(stream: string, text: string, wasReplaced: boolean): void;
}

/** The bytes that an action yields, with their type where the source names one. */
export interface Output extends Captured {
  mimeType?: string;
}

/** An action that yields bytes: prepared once, then run with valid arguments. It keeps at most `capacity` of them. */
export type Producer = (args: Arguments, call: Call, capacity: number) => Promise<Output>;

const EXCERPT_LENGTH = 1000;

/** The start or the end of some output, to quote in an error. */
export function excerpt(text: string, context: Pick<ActionContext, "redact">, side: "start" | "end" = "start"): string {
  const safe = context.redact(text).trim();
  if (safe.length <= EXCERPT_LENGTH) return JSON.stringify(safe);
  const part = side === "start" ? `${firstPart(safe, EXCERPT_LENGTH)}…` : `…${lastPart(safe, EXCERPT_LENGTH)}`;
  return JSON.stringify(part.toWellFormed());
}
