import type { Picture, Point, Size } from "../picture/picture.ts";
import type { Processes } from "../system/process/processes.ts";
import type { Key } from "../text/key_names.ts";
import type { TextLine } from "../vision/text_line.ts";

/**
 * A terminal, a window or an engine: what it shows, and its keys and pointer. It lasts through the game's restarts.
 *
 * The tools above it do all that the two have in common: turns, timing, scaling, settling, `keys` and `pause`. They send
 * one input at a time, though `capture` may be called at any moment. A method resolves when the game can see what it
 * did, and fails with a `HostError` that says what to do.
 */
export interface Screen {
  /** Variables that lead a game to this screen, such as `DISPLAY`. */
  readonly env: Record<string, string>;
  readonly pointer: Pointer;
  /** How long a key or a button must stay down, and then up, for a game that looks once a frame to notice. */
  readonly strokeMs: number;
  /** Whether its display has closed, so that the next launch needs a new one. */
  readonly isLost?: boolean;
  /** Whether keys have been sent behind others that the game would not read in time. */
  readonly isBehind?: boolean;
  /** How long the game has lately taken to come back to its input, where that can be known: about one of its frames. */
  readonly lagMs?: number;
  /** What it shows now, at its own size. While there is no window, fails as `unavailable`. It must work on a frozen game. */
  capture(): Promise<Frame>;
  /** Puts a key down or lets it go. A character that needs Shift gets it. Letting go works whatever became of the window. */
  key(key: Key, isDown: boolean, signal?: AbortSignal, pace?: Pace): Promise<void>;
  /** Types text. Its only control characters are `\n` for Enter and `\t` for Tab. Fails if `signal` stops it early. */
  type(text: string, signal: AbortSignal): Promise<TypingHint | void>;
  /**
   * Waits until the game has read all input so far and drawn, where that can be known: for a short time, and for no more
   * than `withinMs`. Gives false if the game is still at it.
   */
  drain?(withinMs?: number): Promise<boolean>;
  /** Waits likewise until the game has finished a frame that it may be in the middle of. */
  idle?(withinMs?: number): Promise<boolean>;
  /** Whether the game has yet to read keys that it was sent. Only a terminal knows. */
  hasUnreadKeys?(): Promise<boolean>;
  /** Asks the window to close, or a dialog that is in front of it, and says which. Absent on a terminal. */
  askToClose?(): Promise<Closed>;
  /** Ends what it started. No key or button is down by then. */
  close(): Promise<void>;
}

/** Points are pixels of the picture that `capture` gave last. */
export interface Pointer {
  /** Whether the game had taken hold of the pointer at the last `moveTo`, and so may go by distances alone. */
  readonly isTaken: boolean;
  /** Whether it has now. It moves nothing, and so misses a game that only puts the pointer back after each move. */
  isGrabbed?(): Promise<boolean>;
  moveTo(point: Point, pace?: Pace): Promise<void>;
  /** Moves as a mouse does, for a game that has taken hold of the pointer. Fails if `signal` stops it early. */
  moveBy(distance: Point, signal?: AbortSignal, pace?: Pace): Promise<void>;
  /** Acts where the pointer is. Letting go works whatever became of the window. */
  button(button: Button, isDown: boolean, pace?: Pace): Promise<void>;
  /** Turns the wheel by one notch. */
  scroll(direction: "up" | "down"): Promise<void>;
}

/**
 * How long a piece of input may wait for a slow game. Without one, it waits until the game is sure to notice it.
 * `quick` waits little, as a double click or a paused game needs. `exact` is sent at once, since its time was asked for.
 */
export type Pace = "quick" | "exact";

/** Turns the wheel by some notches at once. Positive is down. */
export async function turnWheel({ pointer }: Screen, notches: number): Promise<void> {
  for (let done = 0; done < Math.abs(notches); done++) await pointer.scroll(notches > 0 ? "down" : "up");
}

/** Why the text may not have arrived as it was given. */
export type TypingHint = string;

export type Closed = "window" | "dialog";

export type Button = "left" | "middle" | "right";

/** What a screen showed at one moment. Nobody changes it afterwards. */
export type Frame = (Picture | TextFrame) & {
  /** Why it may not be what a person sees. */
  readonly hint?: string;
  /** The text that an engine knows to be there. The picture may have more. */
  readonly labels?: readonly Label[];
  /** Set where an engine draws nothing. The picture is then blank. */
  readonly isUndrawn?: boolean;
};

/** A line of text, as an engine gives it. */
export interface Label extends TextLine {
  /** Why it cannot be clicked, to follow "it is": `disabled`, or `covered by Main/Pause`. */
  readonly refusal?: string;
  readonly isHidden?: boolean;
}

/** What a terminal showed. */
export interface TextFrame extends Size {
  /** Each row, as the characters of its cells. The cell after a wide character is empty. */
  readonly cells: readonly (readonly string[])[];
  /** Each row as text, without the spaces at its end. */
  readonly rows: readonly string[];
  /** The lines that the terminal has wrapped, each whole, and their rows. */
  readonly wrapped?: readonly { text: string; y: number; height: number }[];
  readonly cursor: Point;
  readonly isCursorHidden: boolean;
  readonly spans: readonly Span[];
}

/** Neighbouring cells of a row that stand out in the same way. */
export interface Span extends Point {
  readonly width: number;
  readonly text: string;
  /** Such as `inverse`, `bold red` or `white on blue`. */
  readonly style: string;
}

/** What `openWindow` in `window/open.ts` is given. */
export interface WindowOptions {
  /** Of a virtual display. */
  size: Size;
  /** The manifest's word, if it has one. */
  display?: "virtual" | "desktop";
  /** Picks the window by its title. Without it, the window is one of the game's processes'. */
  title?: RegExp;
  /** `screen.tap`, which a reload may change. */
  tapMs?(): number | undefined;
  processes: Processes;
  /** The ids of the launched game's processes, now: none while it does not run. */
  gameProcesses(): number[];
}
