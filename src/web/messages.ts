// What the page and the host say to each other. The page's own code is checked against these types too.
// A game's values travel as text that is ready to show, so the browser cannot round a long number.
import type { PersonInput } from "../service/takeover.ts";

/** Each request is a POST of JSON to `/api/NAME`. */
export interface Requests {
  update(position: Position): Update;
  /** One of the calls in an update, in full. */
  call(params: { id: number }): CallDetail;
  /** Reads the named state components, or all. */
  state(params: { names?: string[] }): { components: { name: string; text: string }[] };
  run(params: Run): RunOutcome;
  cancel(params: { runId: string }): Empty;
  answer(params: { id: number; action: "accept" | "decline"; fields?: FieldValues }): Empty;
  acknowledge(params: { attentionId: string }): Empty;
  record(params: { action: "start" | "stop" }): { text?: string; steps?: number; warning?: string };
  leave(params: Empty): Empty;
}

/** What a page sends on its channel, the WebSocket at `/api/channel`. `channel_messages.ts` checks each. */
export type FromPage =
  | { type: "pong" }
  /** Whether the page wants the screen. */
  | { type: "watch"; isOn: boolean }
  /** It has drawn one `screen`, and has room for another. */
  | { type: "drawn" }
  | { type: "takeOver" }
  | { type: "giveBack" }
  /** It counts only while the page has the game. */
  | PersonInput
  | { type: "readTexts" }
  /** Adds a check for a text to the recordings that are under way. */
  | { type: "check"; text: string };

/** What the host sends on a page's channel. */
export type ToPage =
  | { type: "ping" }
  /** Something that the page sent has failed. */
  | { type: "error"; message: string }
  | { type: "screen"; view: ScreenView }
  /** `rest` is the time without input after which the game is given back. */
  | { type: "takenOver"; rest: string }
  /** The page has not got the game, or has lost it. */
  | { type: "givenBack"; why: string }
  /** Whether the game has taken hold of the pointer. */
  | { type: "lock"; isWanted: boolean }
  | { type: "texts"; texts: TextView[] }
  | { type: "checked"; text: string; isShown: boolean };

/** A line of `screen/read`. */
export interface TextView {
  text: string;
  x: number;
  y: number;
  width: number;
  height: number;
}

type Empty = Record<string, never>;

/** What a page has seen so far. */
export interface Position {
  /** From the last update. If it is another host's, the page gets all anew. */
  hostId?: string;
  toolsVersion?: string;
  logCursor: number;
  /** Only lines that hold this text, in any letter case. */
  search: string;
  eventCursor: number;
  lastCallId: number;
  /** The calls that it shows as running. */
  openCallIds: number[];
}

/** How things stand, and what has happened since a position. What the role may not see is left out. */
export interface Update {
  hostId: string;
  app: { name: string; version: string };
  /** Absent for the owner. */
  role?: string;
  game?: GameView;
  manifestError?: string;
  attention?: AttentionView;
  clients?: ClientView[];
  recording?: { isOn: boolean; steps: number };
  toolsVersion: string;
  /** Only when the version has changed. */
  tools?: ToolForm[];
  changedState: string[];
  questions: QuestionView[];
  log?: Part<{ stream: string; text: string }>;
  events: Part<{ channel: string; text: string }>;
  /** The cursor is the last call's id. Calls that were open come again once they have ended or been forgotten. */
  calls: Part<CallRow> & { forgottenIds: number[] };
}

/** The next items of a list. With `missed`, some before them are left out. */
export interface Part<T> {
  items: T[];
  cursor: number;
  missed: boolean;
}

export interface GameView {
  state: string;
  pid?: number;
  exitCode?: number;
  signal?: string;
  adapters: string[];
}

export interface AttentionView {
  attentionId: string;
  severity: string;
  summary: string;
  blocking: boolean;
  sample: { message: string; repeatCount: number }[];
  mayAcknowledge: boolean;
}

export interface ClientView {
  /** `owner`, or a role. */
  who: string;
  /** What it calls itself. */
  client?: string;
  via: string;
  peer: string;
}

export interface CallRow extends ClientView {
  id: number;
  what: string;
  name: string;
  within?: string;
  time: number;
  /** The beginning of its JSON. */
  args: string;
  end?: { durationMs: number; isError: boolean; summary: string; hasPicture: boolean };
}

export interface CallDetail {
  args?: ValueView;
  result?: ValueView;
  error?: string;
  isCut: boolean;
}

/** A JSON value, with its pictures and its running text taken out to be shown as what they are. */
export interface ValueView {
  json: string;
  text?: string;
  pictures: PictureView[];
}

export interface PictureView {
  mimeType: string;
  data: string;
}

/** A `patch` and a `file` come with bytes. */
export type ScreenView =
  | { patch: Patch }
  | { file: { mimeType: string } }
  | { terminal: TerminalView }
  | { problem: string };

/** What has changed in a picture. The bytes are each part's pixels in turn, as RGBA, or a PNG file of the one part. */
export interface Patch {
  /** That of `screen/look`'s picture. */
  size: { width: number; height: number };
  /** That of the picture which these are parts of. It may be larger. */
  whole: { width: number; height: number };
  parts: { x: number; y: number; width: number; height: number }[];
  isPng: boolean;
}

export interface TerminalView {
  text: string;
  width?: number;
  height?: number;
  cursor?: { x: number; y: number };
  styles: { x: number; y: number; width: number; text: string; style: string }[];
}

export interface ToolForm {
  name: string;
  description: string;
  tags: string[];
  fields: Field[];
  /** Whether it takes arguments that it does not name. */
  takesMore: boolean;
}

export interface Field {
  name: string;
  kind: "text" | "number" | "choice" | "list" | "group" | "json";
  isRequired: boolean;
  description?: string;
  /** Its type and bounds, such as `integer, 1 to 100`. */
  hint: string;
  default?: string;
  choices?: string[];
  /** Of a group. */
  fields?: Field[];
}

/** What a person has typed: a text for a field, one for each item of a list, or those of a group. */
export interface FieldValues {
  [name: string]: string | string[] | FieldValues;
}

export interface Run {
  /** For `cancel`. */
  runId?: string;
  tool: string;
  /** Arguments as JSON, which `fields` go over. */
  json?: string;
  fields?: FieldValues;
}

export interface RunOutcome {
  durationMs: number;
  result: ValueView;
}

/** What a tool asks the person who runs it, as for `confirm = true`. */
export interface QuestionView {
  id: number;
  message: string;
  fields: Field[];
}
