// The host as one client sees it. Front ends speak only to this, so that access is enforced in one place.
import type { JsonSchema } from "../schema/json_schema.ts";
import type { JsonObject } from "../text/json.ts";
import type { Arguments, Call, Progress } from "./call.ts";

export interface ToolDescriptor {
  name: string;
  title: string;
  description: string;
  inputSchema: JsonSchema;
  outputSchema: JsonSchema;
  /** `background` is among them for a tool whose call returns `{taskId}`. `traitsOf` reads those that are traits. */
  tags?: string[];
}

export interface ChannelDescriptor {
  name: string;
  description?: string;
}

export interface ChannelEvent {
  channel: string;
  /** Counts from 0 on each channel, and is the same for all subscribers. */
  seq: number;
  payload: unknown;
  /** The payload's JSON, where it is at hand. Whoever only passes the event on can spare the parsing. */
  json?: string;
}

/** The payload on `system/log`. The stream is `stdout`, `stderr`, a log file's path, or `host` for our own remarks. */
export interface LogLine {
  stream: string;
  text: string;
  /** Some of its bytes were not valid in the encoding. */
  replaced?: true;
}

export interface ResourceDescriptor {
  uri: string;
  name: string;
  description?: string;
  mimeType?: string;
}

/** `uri` is an RFC 6570 template here, and `inputSchema` describes its variables. */
export interface TemplateDescriptor extends ResourceDescriptor {
  inputSchema?: JsonSchema;
}

export interface ResourceContent {
  /** Text, base64 text, or a JSON value. */
  content: unknown;
  mimeType?: string;
  encoding?: "utf-8" | "base64";
}

export interface StateChange {
  applied: JsonObject;
  errors?: { field: string; message: string }[];
}

export interface PromptDescriptor {
  name: string;
  description?: string;
  inputSchema: JsonSchema;
}

/** One message of a prompt: text, or a resource that has been read. */
export type PromptMessage =
  & { role: "user" | "assistant" }
  & ({ text: string } | { resource: ResourceContent & { uri: string } });

export type Severity = "info" | "warning" | "error" | "fatal";

/** The one open item that sums up urgent happenings. Its sequence numbers are cursors for `host/logs`. */
export interface AttentionItem {
  attentionId: string;
  state: "open" | "cleared";
  severity: Severity;
  blocking: boolean;
  stateInvalidated: boolean;
  summary: string;
  openedAtSequence: number;
  latestSequence: number;
  totalUrgentEntries: number;
  sample?: { level: Severity; message: string; repeatCount: number; latestSequence: number }[];
}

export interface Acknowledgement {
  acknowledged: boolean;
  attentionId: string;
  currentAttention: AttentionItem | null;
}

/** How a background task stands. */
export interface TaskReport {
  status: "working" | "completed" | "failed" | "cancelled";
  progress?: Progress;
  result?: unknown;
  /** The message of the failure. */
  error?: string;
}

/** The payloads on `system/status`. */
export type StatusEvent =
  | { event: "game"; state: string; pid?: number; exitCode?: number; signal?: string; killed?: true }
  | { event: "adapter"; name: string; connected: boolean }
  /** The lists of tools, channels, resources or prompts may have changed. */
  | { event: "catalog" }
  | { event: "reloaded" }
  | { event: "reload-failed" };

/** Something that a client may have cached is out of date. */
export type Change = { kind: "catalog" } | { kind: "state"; name: string } | { kind: "resource"; uri: string };

export interface ToolService {
  list(call: Call): Promise<ToolDescriptor[]>;
  get(name: string, call: Call): Promise<ToolDescriptor>;
  call(name: string, args: Arguments, call: Call): Promise<unknown>;
  /** Tells the host of a call that the front end has turned away by a rule of its own, and why. It never rejects. */
  withhold(name: string, args: Arguments, reason: string): Promise<void>;
}

export interface EventService {
  list(call: Call): Promise<ChannelDescriptor[]>;
  /** Sends the channels' events to `listener`, and returns those for which that worked. */
  subscribe(channels: string[], listener: (event: ChannelEvent) => void, call: Call): Promise<string[]>;
  /** Returns the channels that had been subscribed to. */
  unsubscribe(channels: string[]): Promise<string[]>;
}

export interface ResourceService {
  list(call: Call): Promise<ResourceDescriptor[]>;
  templates(call: Call): Promise<TemplateDescriptor[]>;
  read(uri: string, call: Call): Promise<ResourceContent>;
}

export interface StateService {
  /** The names of the components that can be read. */
  list(call: Call): Promise<string[]>;
  /** Without names, every component that can be had. */
  get(names: string[] | undefined, playerId: string | undefined, call: Call): Promise<JsonObject>;
  set(updates: JsonObject, playerId: string | undefined, call: Call): Promise<StateChange>;
}

export interface AttentionService {
  /** Whether this client may see attention at all. If not, `current` refuses. */
  readonly isAllowed: boolean;
  /** Whether it may clear attention. If not, `acknowledge` refuses, and attention holds none of its calls back. */
  readonly mayAcknowledge: boolean;
  current(): Promise<AttentionItem | null>;
  acknowledge(attentionId: string): Promise<Acknowledgement>;
}

export interface PromptService {
  list(call: Call): Promise<PromptDescriptor[]>;
  /** Arguments may be text where the prompt declares numbers or booleans. */
  get(name: string, args: Arguments, call: Call): Promise<PromptMessage[]>;
}

/** For a client that waits for a game which runs only when it is let. */
export interface GameTime {
  /** Lets a paused game run until the returned function is called, or the service is closed. */
  letGameRun?(): () => void;
  /**
   * Runs the frames of that much time, and gives the game's time after them. With 0 it only tells. It does and gives
   * nothing unless an engine's game is waiting for its frames.
   */
  runFrames?(milliseconds: number, call: Call): Promise<number | undefined>;
}

/** Every method rejects with a `HostError` whose message is ready to show. */
export interface Service extends GameTime {
  readonly app: { name: string; version: string };
  readonly tools: ToolService;
  readonly events: EventService;
  readonly resources: ResourceService;
  readonly state: StateService;
  readonly attention: AttentionService;
  readonly prompts: PromptService;
  /** Reports changes until the returned function is called, or the service is closed. */
  onChange(listener: (change: Change) => void): () => void;
  /** Tells the host what the client calls itself, where that is known only after it has been let in. */
  introduce?(name: string): void;
  /** Ends the subscriptions and cancels the calls. Background tasks go on. */
  close(): void;
}
