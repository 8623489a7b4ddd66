import type { Arguments, Call } from "../service/call.ts";
import type { HostError } from "../service/host_error.ts";
import type { GameTime, ResourceContent, StateChange } from "../service/service.ts";
import type { JsonObject } from "../text/json.ts";

/** How the game stands. `none` means that the host launches no game; `idle`, that it will once a request needs it. */
export interface GameStatus {
  state: "none" | "idle" | "starting" | "ready" | "stopping" | "stopped" | "exited";
  pid?: number;
  exitCode?: number;
  signal?: string;
  /** Set after a stop that ended in a kill. */
  killed?: true;
  /** Of an engine's latest launch: its seed, and the frames that it has run. */
  seed?: number;
  frame?: number;
  /** Only for a game that waits between calls: whether it does so now, or runs in real time. */
  paused?: boolean;
  /** How often the game has been launched. */
  launches: number;
  /** The adapters that are connected. */
  adapters: string[];
}

/** How a console reply ends. Times are in milliseconds. */
export interface ReplyEnding {
  /** A command with `{{marker}}` in it. */
  marker?: string;
  until?: RegExp;
  prompt?: string;
  quiet: number;
  stream: "stdout" | "stderr" | "both" | "log";
  drain: number;
  gap: number;
  /** The line is sent, and nothing is waited for. */
  expectsNone?: boolean;
}

/** Some output, and whether there was more than could be kept. */
export interface Captured {
  bytes: Uint8Array;
  overflowed: boolean;
  /** Set, either way, by a source that has decoded what it read. The bytes are then UTF-8. */
  wasReplaced?: boolean;
  /** What the caller should know about an output that is not what it seems, such as why it may be empty. */
  hint?: string;
}

/** All that the host and its actions ask of the game. */
export interface GameControl extends Required<GameTime> {
  status(): GameStatus;
  /** What a call that needs the game is told while it is down. */
  readonly downBecause: HostError;
  /** Each of these three resolves when the game has got there, and to a warning if it had to be killed. */
  start(call: Call): Promise<void>;
  stop(): Promise<string | undefined>;
  restart(call: Call): Promise<string | undefined>;
  /** While the game is starting, and may yet announce what it offers: a promise for the end of that, or of `withinMs`. */
  whenSettled(call: Call, withinMs?: number): Promise<unknown> | undefined;
  /** Waits for a launched game to be ready. Throws if it is down. */
  whenReady(call: Call): Promise<void>;
  /** Whether the game runs only while something needs it. */
  readonly pauses: boolean;
  /** While this is on, such a game runs all the time. */
  setRealTime(isOn: boolean): void;
  callTool(name: string, args: Arguments, call: Call): Promise<unknown>;
  /** `declared` is the URI or template under which the resource is offered. */
  readResource(
    declared: string,
    uri: string,
    mimeType: string | undefined,
    call: Call,
    variables?: Arguments,
  ): Promise<ResourceContent>;
  setState(updates: JsonObject, playerId: string | undefined, call: Call): Promise<StateChange>;
  /** Types a line into the console, and keeps at most `capacity` bytes of the reply. */
  type(line: string, ending: ReplyEnding, capacity: number, call: Call): Promise<Captured>;
}
