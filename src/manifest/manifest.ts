// The manifest as plain data, with the keys of the file. `schema.ts` describes each of them.
import type { Home } from "../actions/action.ts";
import type { ConsoleTable } from "../actions/console.ts";
import type { ResultKeys } from "../actions/result_keys.ts";
import type { JsonSchema, Params } from "../schema/json_schema.ts";
import type { LimitSettings } from "../service/limits.ts";
import type { Step } from "../steps/step.ts";
import type { JsonObject } from "../text/json.ts";
import type { Duration } from "../text/units.ts";

/** What a tool, a resource and a state component's `get` and `set` have in common. Each kind types its own keys. */
export interface ActionEntry extends ResultKeys {
  game?: true;
  file?: string;
}

export interface ToolEntry extends ActionEntry {
  description?: string;
  title?: string;
  tags?: string[];
  params?: Params;
  input_schema?: JsonSchema;
  background?: boolean;
  concurrency?: number;
  confirm?: boolean;
}

export interface ResourceEntry extends ActionEntry {
  name?: string;
  description?: string;
  mime_type?: string;
  params?: Params;
}

export interface StateEntry {
  description?: string;
  get?: ActionEntry;
  set?: ActionEntry;
  schema?: JsonSchema;
}

export interface EventEntry {
  description?: string;
  match?: string;
  file?: string;
  screen?: boolean;
  attention?: "warning" | "error" | "fatal";
  output_schema?: JsonSchema;
}

export interface PromptEntry {
  description?: string;
  params?: Params;
  text?: string;
  messages?: { role?: "user" | "assistant"; text?: string; resource?: string }[];
}

export interface ToolCall {
  call?: string;
  args?: JsonObject;
}

/** A step of `game.stop` that is no line: a signal, a call or an action. */
export interface StopEntry extends ActionEntry, ToolCall {
  signal?: Deno.Signal;
}

export interface GameSettings {
  command?: string[];
  cwd?: string;
  env?: Record<string, string>;
  ready?: string | ToolCall & { port?: number | string };
  adapter?: boolean;
  stop?: string | StopEntry | (string | StopEntry)[];
  stop_timeout?: Duration;
  on_exit?: "stay" | "restart" | "exit";
  encoding?: string | string[];
  tty?: boolean;
  forks?: boolean;
  logs?: string[];
  console?: ConsoleTable;
}

export interface ScreenSettings {
  kind: "terminal" | "window";
  size?: string;
  display?: "virtual" | "desktop";
  title?: string;
  max_image?: number;
  keys?: string[];
  pause?: boolean;
  freeze_clock?: boolean;
  settle?: Duration;
  tap?: Duration;
}

export interface EngineSettings {
  kind: "godot" | "love" | "pygame";
  fps?: number;
  realtime?: boolean;
  seed?: number;
  watch?: Record<string, string>;
  edit?: boolean;
  hang?: Duration;
}

export interface TestSettings {
  profile?: boolean | string;
  copy?: boolean | string[];
}

export interface McpSettings {
  port?: number;
  auth?: "token" | "none";
  oauth?: { issuer: string; audience: string; jwks: string };
}

/** What a manifest file holds. */
export interface ManifestData {
  app?: { name?: string; version?: string };
  server?: { port?: number };
  env?: { file?: string; public?: string[] };
  game?: GameSettings;
  screen?: ScreenSettings;
  engine?: EngineSettings;
  adapters?: { port?: number };
  tools?: Record<string, ToolEntry>;
  events?: Record<string, EventEntry>;
  resources?: Record<string, ResourceEntry>;
  state?: Record<string, StateEntry>;
  prompts?: Record<string, PromptEntry>;
  roles?: Record<string, { token?: string; allow: string[] }>;
  mcp?: McpSettings;
  ui?: { port?: number };
  audit?: { file?: string; webhook?: string; secret?: string };
  authorize?: { webhook: string; secret?: string; timeout?: Duration };
  limits?: LimitSettings;
  test?: TestSettings;
  explore?: { always?: Step[] };
}

/** A checked manifest. With `engine` it has a `screen`, whose kind is a window. */
export interface Manifest extends ManifestData, Home {
  /** The file's absolute path. Absent when the host runs without one. */
  path?: string;
  /** The numbers that stand for its `{{free_port.NAME}}`, if it has any. */
  freePorts?: number[];
}
