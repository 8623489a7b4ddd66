// What a recording hears from the screen.
import type { Point } from "../picture/picture.ts";
import type { Call } from "../service/call.ts";
import type { Frame } from "./screen.ts";

/** A frame that anybody has seen. */
export interface Look {
  frame: Frame;
  time: number;
}

/** The beginning or the end of an input itself. */
export interface InputNews {
  call: Call;
  isGiven: boolean;
  /** For a person's, which is known to be over only after a while: when the call that it amounts to would have ended. */
  ended?: { time: number; frame?: number };
}

/** A person has moved the pointer, with nothing down. */
export interface Hover {
  /** Where to, in the picture's pixels. */
  hover: Point;
  /** From where and to where, in the frame's. */
  places: Point[];
  /** On the game's clock. */
  at: number;
  /** The time of an engine's that a step takes to do the same. */
  takesMs: number;
}

export type ScreenNews = Look | InputNews | Hover;
