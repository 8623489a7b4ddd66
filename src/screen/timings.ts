// Every time that the screens wait, in milliseconds, with its reason.

// The start.

/** A game that has begun to draw is ready when it rests this long: a loader may show a few words, and wipe them. */
export const FIRST_REST_MS = 150;
/** A game that never rests is ready this long after its first drawing. */
export const FIRST_DRAWING_MS = 1000;
/** A game may show a question before it is ready, and then only the screen tools can get it there. */
export const READY_PATIENCE_MS = 10_000;
/** How often a display that has stalled under a starting game is looked at again. */
export const STALL_CHECK_MS = 1000;

// Settling and waiting.

/** The default of `screen.settle`. A paused game runs for all that time, so it gets less. */
export const DEFAULT_SETTLE_MS = { running: 500, paused: 250 };
/** After input, a screen that has changed and then rested this long has settled: longer than a slow game's frame. */
export const SETTLED_MS = 120;
/** The rest after what looks like a step of a fade, or after an animation: a second part may follow a pause. */
export const UNFINISHED_MS = 320;
/** Changes that are further apart than this are not taken for the steps of one. */
export const SLOWEST_STEP_MS = 600;
/** How far into a rest the game is asked whether it is idle: early enough that a prompt answer costs no time. */
export const IDLE_CHECK_MS = 90;
/** For `until = "still"`. Shorter than the blink of a caret, which would otherwise never let a screen be still. */
export const STILL_MS = 400;
/** Before input to a paused window: for its game to show that it reads events again, and to finish reading them. */
export const WAKING_MS = { forAnswer: 40, after: 15 };
/** A paused game needs this long to read input that nobody waits to see. */
export const INTAKE_MS = 50;
/** Between two looks of a wait. The game needs the processor more than we do, so a long wait looks less often. */
export const LOOK_GAP_MS = { least: 10, most: 100 };
/** A window closes a moment before its game's exit is known, which is the better cause to give. */
export const EXIT_MS = 300;
/** After a request to close: for the window to go, and then for its game to save and exit. */
export const CLOSING_MS = { window: 300, game: 5000 };
/** An input of a timeline that comes later than this is reported. */
export const LATE_MS = 50;
/** What a character adds to the deadline besides its stroke: enough for a game that reads a few times a second. */
export const CHARACTER_ALLOWANCE_MS = 200;

// Looking for text and images.

/** The least that a paused game runs between two searches of its window, during which it stands still. */
export const HELD_LOOK_GAP_MS = 50;
/** How long the pointer waits for its match to stop moving. */
export const STEADY_MS = 1500;
/** What a call that reads a picture gets on top of its deadline: for loading the reader, and for reads on a slow machine. */
export const READER_ALLOWANCE_MS = 60_000;

// Input to a window.

/** The default of `screen.tap`: longer than a frame of a game that draws 20 a second. */
export const STROKE_MS = 60;
/** Between the characters of a text. Games keep few events waiting, and drop the rest. */
export const TYPING_MS = 8;
/** Between the moves of a drag and the notches of the wheel: a frame, so that a game sees each. */
export const MOTION_STEP_MS = 16;
/** For a game that puts the pointer back after each frame to do so. One that has it at its centre probably will. */
export const PUT_BACK_MS = { fromCentre: 2000, fromElsewhere: 400, forHint: 800, forQuickHint: 50 };
/** Between two looks at where the pointer is. */
export const POINTER_CHECK_MS = 4;
/**
 * A slow game would find a key down and up again in one frame, and miss it. So each step waits until the game has read
 * the one before, but not so long that a key repeats, which X11 desktops begin sooner, or that a double click falls apart.
 */
export const PING_PATIENCE_MS = { beforeNext: 1000, privateKey: 580, desktopKey: 180, doubleClick: 250 };
/** After a game's answer to a ping, so that it has finished reading its events, and has begun its frame. */
export const PING_GAP_MS = 15;

// A person's input.

export const PERSON_MS = {
  /** With nothing down for this long, one movement is over. The witness puts no check into a shorter gap. */
  lull: 400,
  /** A key that is up again within this time has been tapped, and within the next it may have been typed. */
  tap: 130,
  typed: 250,
  /** Taps that come this quickly are about as quick as `screen/press` makes a list of keys. */
  eachOfList: 150,
  /** A modifier that is down for longer than this before or after its key has a use of its own, as Control fires. */
  modifier: 400,
  /** Between two moves of a recorded timeline. */
  betweenMoves: 30,
  /** After this time, an engine's play is cut into a call at the next short rest. */
  longStint: 2000,
  /** For how long pasted text is still typed once the person has let go. */
  restOfText: 2000,
};

// Engines, in game time.

/** The default of `screen.tap`: three frames of most games, since some look at their keys less often than they draw. */
export const ENGINE_STROKE_MS = 50;
/** Between two looks of a wait. Each may have to read a picture, so a long wait looks less often. */
export const FRAME_LOOK_GAP_MS = { least: 50, most: 250 };
/** Where the engine gives text itself, a wait also reads the picture at its start, at its end, and this often. */
export const THOROUGH_LOOK_MS = 1000;

// Input to a terminal, and its rows.

/** Many games take one read for one key, or drop what was typed ahead. So a key waits this long for the last one's effect. */
export const KEY_GAP_MS = 25;
/** An Escape with another key close behind it is read as one key. */
export const ESCAPE_GAP_MS = 120;
/** The echo of Enter is not yet the answer to the line. */
export const ENTER_GAP_MS = 40;
/** How long Enter, Tab or Escape waits for a game that is slow to read, and how often that is looked at. */
export const READING_MS = { within: 10_000, every: 2 };
/** A held key repeats 30 times a second, as a keyboard's does. */
export const KEY_REPEAT_MS = 33;
/** Rows are compared when the output rests, so that none is taken half drawn, and also while it never does. */
export const NEW_ROWS_MS = { afterRest: 20, atLatest: 250 };
/** After Control+z, a game may save before it suspends itself. So that is looked for this long, and this often. */
export const SUSPENSION_MS = { within: 2000, every: 50 };

// X11.

/** An answer to a ping that comes sooner has not waited behind a slow frame or a slow handler. */
export const PROMPT_ANSWER_MS = 60;
/**
 * Before a borrowed keycode gets its next meaning: the longest wait for a game to catch up, the pause for one that gives
 * no sign of it, and the age at which a key counts as read anyway.
 */
export const KEYCODE_REUSE_MS = { withPing: 20_000, withoutPing: 400, surelyRead: 60_000 };
/** For a motion to come back from a Wayland compositor, and how long after input it counts as allowed still. */
export const INPUT_PERMISSION_MS = { arrival: 500, lasts: 1000 };
/** An X server that owes a reply and sends nothing for this long has stalled. That is checked this often. */
export const X_SILENCE_MS = { longest: 5000, every: 500 };
/** For a game to paint again what the host has wiped. */
export const REPAINT_MS = 150;
/** For Xvfb on a loaded machine: to start, to answer a new client, and to end by itself. */
export const X_SERVER_MS = { start: 30_000, answer: 10_000, end: 2000 };
/** For letting go of all keys at the end, since a display that stalls must not hold up the host's stop. */
export const RELEASE_MS = 1000;

// Windows.

/** `PrintWindow` waits for the window's program, which may be busy or frozen. */
export const PRINT_WINDOW_MS = 500;
