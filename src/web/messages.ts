// What the page and the host say to each other. The page's own code is checked against these types too.
// A game's values travel as text that is ready to show, so the browser cannot round a long number.
import type { PersonInput } from "../service/takeover.ts";

/** Each request is a POST of JSON to `/api/NAME`. */
export interface Requests {
  update(position: Position): Update;
  /** One of the calls in an update, in full. */
  call(params: { id: number }): CallDetail;
  /** Reads the named state components, or all. One that must run a waiting game is read only if the person `insists`. */
  state(params: { names?: string[]; insists?: boolean }): { components: ComponentView[] };
  run(params: Run): RunOutcome;
  /** How far a run has come, or the background task that it has begun. */
  progress(params: RunName): RunProgress;
  cancel(params: RunName): Empty;
  answer(params: { id: number; action: "accept" | "decline"; fields?: FieldValues }): Empty;
  acknowledge(params: { attentionId: string }): Empty;
  /** `again` gives what the last `stop` gave, or is about to give. */
  record(params: { action: "start" | "stop" | "again"; fresh?: boolean }): { warning?: string; file?: RecordedFile };
  /** The recording's draft, or what it has gained since the answer with this cursor. That waits a moment for more. */
  draft(params: { cursor?: string }): { more?: { text: string; isWhole: boolean; steps: number; cursor: string } };
  /** An engine's `watch` values and the top of its tree, or what matches, with what is under the `open` paths. */
  engine(params: { match: string; open: string[] }): EngineView;
  /** Lets a game that waits between calls run in real time, or holds it again. */
  realtime(params: { isOn: boolean }): Empty;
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
  eventSearch?: string;
  /** -1 asks for all anew. */
  lastCallId: number;
  callSearch?: string;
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
  recording?: RecordingView;
  toolsVersion: string;
  /** Only when the version has changed. */
  tools?: ToolForm[];
  /** When this changes, all state may have. */
  stateVersion: number;
  changedState: string[];
  questions: QuestionView[];
  log?: Part<{ stream: string; text: string } & Found>;
  events: Part<{ channel: string; text: string } & Found>;
  /** The cursor is the last call's id. Calls that were open come again once they have ended or been forgotten. */
  calls: Part<CallRow> & { forgottenIds: number[] };
}

/** The next items of a list. With `missed`, some before them are left out. */
export interface Part<T> {
  items: T[];
  cursor: number;
  missed: boolean;
}

export interface Found {
  /** What stands around the searched text, where that is in a part which is cut off. */
  excerpt?: string;
}

export interface RecordingView {
  isOn: boolean;
  steps: number;
  /** Why it has ended early. */
  warning?: string;
  /** Why a recording cannot begin with a fresh game here. */
  notFresh?: string;
}

export interface RecordedFile {
  steps: number;
  /** The scenario. */
  text: string;
  /** Where it has pictures: a zip file with all, in base64. */
  zip?: string;
  /** Of the file to save. */
  name: string;
}

/** Without `text` or `error`, it is still being read, or `movesGame`. */
export interface ComponentView {
  name: string;
  text?: string;
  error?: string;
  movesGame?: boolean;
}

/** What the role may not read is left out. */
export interface EngineView {
  watch?: { values: NamedValue[]; note?: string };
  top?: Listing;
  /** One for each open path. */
  listings: Listing[];
}

export interface Listing {
  nodes: NodeView[];
  /** What the path itself leads to, where the nodes do not tell it. */
  values?: NamedValue[];
  /** What was left out, or went wrong. */
  note?: string;
}

export interface NamedValue {
  name: string;
  json: string;
}

export interface NodeView {
  path: string;
  type: string;
  /** Its value or its text, as JSON. */
  json?: string;
  /** Whether its row says all. */
  isLeaf: boolean;
  /** Its place, its children, and whether it is hidden or disabled. */
  facts: string;
}

export interface GameView {
  state: string;
  paused?: boolean;
  person?: boolean;
  /** Whether its stop ended in a kill. */
  killed?: boolean;
  /** Of an engine. */
  frame?: number;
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

export interface CallRow extends ClientView, Found {
  id: number;
  what: string;
  name: string;
  within?: string;
  time: number;
  /** The beginning of its JSON. */
  args: string;
  end?: { durationMs: number; isError: boolean; isWithheld: boolean; summary: string; hasPicture: boolean };
  /** It does not hold the searched text. It is told of all the same while it runs, since its result may. */
  isHidden?: boolean;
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

/** What has changed in a picture. The bytes are the parts' pixels, packed by `picture/pack_pixels.ts`. */
export interface Patch {
  /** That of `screen/look`'s picture. */
  size: { width: number; height: number };
  /** That of the picture which these are parts of. It may be larger. */
  whole: { width: number; height: number };
  parts: { x: number; y: number; width: number; height: number }[];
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

/** What a person has typed: a field's text, the place of a choice among its `choices`, or the values of a group. */
export interface FieldValues {
  [name: string]: string | number | FieldValues;
}

export interface Run {
  /** For `progress` and `cancel`. */
  runId?: string;
  tool: string;
  /** Arguments as JSON, besides those in `fields`. */
  json?: string;
  fields?: FieldValues;
}

export interface RunName {
  runId: string;
  taskId?: string;
}

export interface RunOutcome {
  durationMs: number;
  result: ValueView;
  /** Set where the work goes on in the background. */
  taskId?: string;
  /** What the result has to say against a plain success, such as that the game had to be killed. */
  warning?: string;
}

export interface RunProgress {
  status: "working" | "completed" | "failed" | "cancelled";
  progress?: string;
  result?: ValueView;
  error?: string;
}

/** What a tool asks the person who runs it, as for `confirm = true`. */
export interface QuestionView {
  id: number;
  message: string;
  fields: Field[];
}
