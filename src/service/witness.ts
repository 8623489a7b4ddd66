// How a recording learns what the screen showed. `witness/` has the other side.
import type { JsonObject } from "../text/json.ts";
import type { Call } from "./call.ts";
import type { ObservedCall } from "./gateway.ts";

/** A step that nobody made, such as a wait for what came. Its `since` is the id of a call, or "start". */
export type AddedStep = JsonObject;

/** What a recording says of one call, in place of its first draft. */
export interface Retelling {
  /** Before the call: checks of what had come by then, and the time that had passed. */
  before: AddedStep[];
  /** Right after it, and so before the waits for its events. */
  after: AddedStep[];
  isLeftOut?: boolean;
  /** For a call that gives the screen. `args` go over its own, and take out those that they give as `undefined`. */
  own?: { args: JsonObject; expect?: JsonObject; check?: JsonObject };
}

export interface Story {
  /** By the id of the call. */
  calls: Map<number, Retelling>;
  ending: AddedStep[];
  warning?: string;
}

/** Watches the game's screen for one recording. */
export interface Witness {
  /** A call that is a step: at its beginning, and again with its end. */
  onRequest(request: ObservedCall): void;
  /** A replay will run a held game for the time that has passed so far. */
  onAwaited(): void;
  /** Watches a running game a little longer, and works out what to check. Hovering alone can be a play with no steps. */
  finish(call: Call, hasSteps: boolean): Promise<Story>;
  close(): void;
}
