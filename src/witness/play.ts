// A play as the witness has seen it. All times are milliseconds of the game's clock.
import type { Point } from "../picture/picture.ts";
import type { ObservedCall } from "../service/gateway.ts";
import { pressesAnything } from "../service/traits.ts";
import type { JsonObject } from "../text/json.ts";
import type { History } from "./history.ts";
import type { KeptFrame } from "./kept_frames.ts";

/** What the screen showed at one time. */
export interface Sight {
  time: number;
  frame: KeptFrame;
}

/** One call of the play. */
export interface Moment {
  request: ObservedCall;
  args: JsonObject;
  /** Whether it is a call of one of the screen's own tools, or of an engine's step. */
  isOfScreen: boolean;
  /** Whether it is a call such as `engine/get`, which takes no frame in a replay. */
  isInstant: boolean;
  /** Whether it is a batch with such a call in it. */
  holdsScreenCalls: boolean;
  /** Whether its tool acts where the pointer is, if it is given no place. */
  mayLackPoint: boolean;
  /** Whether it does more than look, or let time pass. */
  acts: boolean;
  /** For input, these are the times of the input itself, without its search and its settling. */
  start: number;
  acted: number;
  /** The frame at which an engine's input had been given. */
  actedFrame?: number;
  end: number;
  /** Set where it is no call, but a person's moving of the pointer. If that `steers` the game, its times matter. */
  hover?: { path: (Point & { at: number })[]; steers: boolean };
  /** The time of a held game that had passed before it, and that no step will make pass. */
  lostMs: number;
  /** The screen as it began, about a second earlier, and as its result gave it. */
  before?: Sight;
  earlier?: Sight;
  shown?: Sight;
}

/** The part of a play that one launch of the game has seen. A restart is the last moment of the launch before. */
export interface Launch {
  start: number;
  /** The id of the call that has brought it about. */
  restartedBy?: number;
  moments: Moment[];
  history: History;
  /** For the last launch: how the play ended, and what the screen showed some seconds later. */
  ending?: Pick<Moment, "start" | "lostMs" | "before" | "earlier"> & { later?: Sight };
}

export interface Play {
  launches: Launch[];
  /** Whether the game ran by itself, between the calls too. */
  isRunning: boolean;
  /** Whether its time is frames, so that a replay repeats it exactly. */
  isExact: boolean;
  /** The paths of `engine.watch`. */
  watch: Record<string, string>;
}

/** The time from one action to the next, or from the start or up to the end. */
export interface Stretch {
  /** The action that began it. */
  opener?: Moment;
  /** The looks and waits within it. */
  idle: Moment[];
  /** The action that ended it. */
  closer?: Moment;
  /** When the opener had acted, and when the closer began. */
  from: number;
  to: number;
  /** The screen at `to`, about a second earlier, and for the last stretch some seconds later. */
  last?: Sight;
  earlier?: Sight;
  later?: Sight;
}

export function stretchesOf({ start, moments, ending }: Launch): Stretch[] {
  const stretches: Stretch[] = [{ idle: [], from: start, to: start }];
  for (const moment of moments) {
    const stretch = stretches.at(-1)!;
    if (!moment.acts) stretch.idle.push(moment);
    else {
      Object.assign(stretch, { closer: moment, to: moment.start, last: moment.before, earlier: moment.earlier });
      stretches.push({ opener: moment, idle: [], from: moment.acted, to: moment.acted });
    }
  }
  if (ending !== undefined) {
    const { start: to, before: last, earlier, later } = ending;
    Object.assign(stretches.at(-1)!, { to, last, earlier, later });
  }
  return stretches;
}

/** How long the keys or buttons of an input were held on purpose. */
export function heldMs({ args, start, acted, request }: Moment): number {
  return Number(args.hold) > 0 || "inputs" in args ||
      request.traits.recordAs === "frames" && pressesAnything(request.traits, args)
    ? acted - start
    : 0;
}

/** Whether the player got the screen from a call. */
export function shows({ isOfScreen, args, request }: Moment): boolean {
  return isOfScreen && request.traits.recordAs !== "frames" &&
    (args.look !== false || args.read === true || "wait" in args);
}
