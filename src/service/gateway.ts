// How a front end turns a client into a `Service`.
import type { Glance } from "./glance.ts";
import type { FailureKind, HostError } from "./host_error.ts";
import type { Limits } from "./limits.ts";
import type { ChannelEvent, Service, ToolDescriptor } from "./service.ts";
import type { Takeover } from "./takeover.ts";
import type { Traits } from "./traits.ts";

/** Who a client has proved to be. */
export interface Identity {
  /** `owner`, a role's name, or the subject of an OAuth token. */
  name: string;
  /** Absent for the owner, who may do everything. */
  roles?: string[];
  /** The role token that was shown. Changing a role's token shuts out those who came in with the old one. */
  token?: string;
}

/** By which protocol a client came, and from where. */
export interface ClientOrigin {
  via: "host" | "gabp" | "mcp" | "web" | "adapter";
  peer: string;
  /** What the client calls itself. */
  client?: string;
}

/** Why a front end has turned something away before it reached the host. */
export type Rejection = "unauthenticated" | "invalid" | "no-method" | "unavailable";

/** What was turned away: a whole connection, or one request with the method that it names. */
export interface Rejected {
  what: "connection" | "request";
  outcome: Rejection;
  name?: string;
}

/** The service of a client of this process's host. */
export interface LocalService extends Service {
  readonly identity: Identity;
  /** The names that the client may use as of now, without waiting for a game that is starting. */
  offered(): { channels: string[]; resources: string[]; templates: string[] };
  /** Whether only the rights of the manifest's author let it use a name, and its client's role does not. */
  isBeyondRole(name: string): boolean;
  /** Ends the agents' input, and refuses more. A held game runs in real time meanwhile. Throws if another has the game. */
  takeOver(): Takeover;
  /** Lets a paused or stepped game run in real time, until any client turns that off, or this one leaves. */
  runInRealTime(isOn: boolean): void;
}

/** All that a front end needs of the host before a client is in. */
export interface Gateway {
  /** Changed in place by a reload, so read a limit each time. */
  readonly limits: Limits;
  readonly isStopping: boolean;
  readonly roleNames: string[];
  /** Whose token this is. */
  identify(token: string): Identity | undefined;
  /** Lets an authenticated client in, unless it is vetoed. Close the service when the client leaves. */
  admit(identity: Identity, origin: ClientOrigin): Promise<LocalService>;
  /**
   * Reports every client's requests that `viewer` may see, as they begin and end, until the returned function is called.
   * The listener runs inside the request, so it must be quick, and must neither throw nor change what it is given.
   */
  observe(viewer: Identity, listener: (call: ObservedCall) => void): () => void;
  /** What has happened lately, for a client that has been admitted. */
  overview(viewer: Identity): Overview;
  /** Serves the live page, on this port unless it is being served already, and gives its address without a token. */
  openPage(port: number): Promise<string>;
  /** Puts what the front end has turned away on the audit trail, at a bounded rate. */
  recordRejection(rejected: Rejected, origin: ClientOrigin, identity?: Identity): void;
  /** Tells the person who runs the host. */
  report(text: string): void;
  /** Logs a bug of ours with its stack, and returns what the client is told. */
  ownFault(thrown: unknown): HostError;
}

/** A `task` is the work of a background tool, whose `call` has given the task's id. */
export type RequestKind = "call" | "task" | "read" | "prompt" | "state/get" | "state/set" | "attention/ack";

/** One request, reported when it begins and again, with `end`, when it has its outcome. Secrets are hidden in it. */
export interface ObservedCall {
  /** The same in both reports. */
  id: number;
  /** For a call that another made: that one's id, if it was observed from its beginning. */
  outer?: number;
  isInner: boolean;
  /** Whether the manifest's author wrote this inner call, which may then name what its caller's role does not allow. */
  isAuthors: boolean;
  /** It may hold a role's token: show its `name` only. */
  identity: Identity;
  origin: ClientOrigin;
  what: RequestKind;
  /** The tool, the URI, the prompt, the state components or the attention item. */
  name: string;
  /** Those of a call's tool. */
  traits: Traits;
  args?: unknown;
  /** Set if `name` or `args` had a secret in it. It gives both as they were sent, which nobody may be shown. */
  withSecrets?: () => { name: string; args?: unknown };
  /** When it began, in milliseconds since 1970. */
  time: number;
  /** The cursor of the newest event when it began. */
  cursor: number;
  /** Set where the game runs only while something needs it, so that even a wait that runs out has an effect. */
  isGamePaused?: true;
  end?: CallEnd;
}

export interface CallEnd {
  durationMs: number;
  result?: unknown;
  /** As the caller was told. */
  error?: { kind: FailureKind; message: string };
}

/**
 * What the host remembers, as far as one viewer may see it now. The viewer asks when it wants to know, so a slow one
 * costs the host nothing. Only the log has had its secrets hidden: pass all else through `withoutSecrets`.
 */
export interface Overview {
  /** The cursor of the newest event. */
  readonly cursor: number;
  /** Changes whenever the game, its adapters or the manifest do, so that state which was read before may be old. */
  readonly stateVersion: number;
  may(name: string): boolean;
  /**
   * The screen as it is now, with no effect on the game or on any call. Absent unless `screen/look` is the host's own
   * tool, and the viewer may call it. Rejects with the reason if there is nothing to see.
   */
  readonly glance?: () => Promise<Glance>;
  /** Whether a game that waits must run for a state component to be read. */
  movesGame(component: string): boolean;
  /** Only the owner is told. */
  clients(): { identity: Identity; origin: ClientOrigin }[] | undefined;
  /** The tools as of now, without waiting for a game or launching it. */
  tools(): ToolDescriptor[];
  /** The latest requests, oldest first, the id of the viewer's newest that is forgotten, and that of anyone's newest. */
  calls(): { calls: RecentCall[]; forgottenId: number; lastId: number };
  /** The log's lines after a cursor, and whether some have been forgotten. */
  log(cursor: number): { events: ChannelEvent[]; missed: boolean };
  /** The same for all other channels together. */
  events(cursor: number): { events: ChannelEvent[]; missed: boolean };
  withoutSecrets<T>(value: T): T;
}

/** A request that the host remembers. Its id counts from 1, and is not that of an `ObservedCall`. */
export interface RecentCall extends Pick<ObservedCall, "id" | "isAuthors" | "identity" | "origin" | "what" | "name"> {
  /** For a call that another made: the name of the outermost. */
  within?: string;
  /** By `performance.now()`. */
  began: number;
  ended?: number;
  /** These two are only good for `JSON.stringify`. */
  args?: unknown;
  result?: unknown;
  error?: CallEnd["error"];
  /** Whether the arguments or the result have been let go of, to make room. */
  isCut: boolean;
}

/** The owner sees every call. Anyone else sees those made under the same name, roles and token. */
export function mayObserve(
  viewer: Identity,
  { identity, isAuthors }: Pick<ObservedCall, "identity" | "isAuthors">,
): boolean {
  if (viewer.roles === undefined) return true;
  return !isAuthors && viewer.name === identity.name && viewer.token === identity.token &&
    JSON.stringify(viewer.roles) === JSON.stringify(identity.roles);
}
