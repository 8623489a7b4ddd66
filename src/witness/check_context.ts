// What the checks of one launch work with.
import type { Rectangle } from "../picture/picture.ts";
import type { ScaledFrame } from "../screen/scaled_frame.ts";
import type { Frame } from "../screen/screen.ts";
import type { AddedStep } from "../service/witness.ts";
import type { JsonObject } from "../text/json.ts";
import type { History } from "./history.ts";
import type { Labels } from "./labels.ts";
import type { Motion } from "./motion.ts";
import type { Play, Sight } from "./play.ts";
import type { Tiles } from "./tiles.ts";

/** What a play has shown so far, through all its launches. */
export interface Lessons {
  /** The slots of the numbers that change by themselves. */
  ticking: Set<string>;
  /** The slots of the numbers that held keys drive, and by how much each may be off. */
  driven: Map<string, number>;
  /** By how many pixels something that held keys have moved may be off. */
  slack: number;
  /** Where those things have been. */
  tracks: Rectangle[];
  /** Each screen as it first came, and what was unsure in it then. */
  screens: { sight: Sight; unsure: Tiles }[];
}

export interface CheckContext {
  play: Play;
  history: History;
  motion: Motion;
  labels: Labels;
  lessons: Lessons;
  viewOf(frame: Frame): ScaledFrame;
}

/** Steps that wait for something, and where they look. */
export interface Checks {
  steps: AddedStep[];
  boxes: Rectangle[];
}

export function waitStep(args: JsonObject, timeout?: number): AddedStep {
  return { call: "screen/wait", args: { ...args, timeout, look: false } };
}
