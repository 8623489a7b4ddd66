// How a person plays the game in place of the agents.

/** One thing that a person does. Points and distances are in the pixels of `screen/look`'s picture, or in cells. */
export type PersonInput =
  /** Named as in `screen/press`. */
  | { type: "key"; key: string; isDown: boolean; isRepeat?: boolean }
  | { type: "text"; text: string }
  | { type: "move"; x: number; y: number }
  /** A move by a distance, under pointer lock. */
  | { type: "turn"; x: number; y: number }
  /** Without a point, it acts where the pointer is. */
  | { type: "button"; button: "left" | "middle" | "right"; isDown: boolean; x?: number; y?: number }
  /** In notches. Positive is down. */
  | { type: "wheel"; by: number; x?: number; y?: number };

/** The tool that a role needs for each. */
export const INPUT_TOOLS: Record<PersonInput["type"], string> = {
  key: "screen/press",
  text: "screen/type",
  move: "screen/move",
  turn: "screen/move",
  button: "screen/click",
  wheel: "screen/scroll",
};

/** A person's keys and mouse on a screen. */
export interface Hands {
  /** Whether the input's tool is the screen's own. One of an adapter or of the manifest must be called instead. */
  takes(input: PersonInput): boolean;
  /** Inputs reach the game in order. Rejects with a `HostError` for one that is refused. */
  give(input: PersonInput): Promise<void>;
  /** Whether the game has taken hold of the pointer. If so, it gets only turns from then on, and no points. */
  wantsLock(): Promise<boolean>;
  /** Lets go of every key and button, and resolves when all input so far has been reported as calls. */
  letGo(): Promise<void>;
}

/** A person has the game, until `giveBack` is called or their service is closed. */
export interface Takeover {
  /** Absent without `[screen]`. */
  readonly hands?: Hands;
  giveBack(): Promise<void>;
}
