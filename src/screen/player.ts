import { agentPattern } from "../host/builtin/builtin_tool.ts";
import { CallQueue } from "../host/call_queue.ts";
import type { Call } from "../service/call.ts";
import type { HostError } from "../service/host_error.ts";
import { Waiters } from "../service/waiters.ts";
import type { JsonObject } from "../text/json.ts";
import { Gesture } from "./gesture.ts";
import type { Pause } from "./pause.ts";
import type { Frame, Screen } from "./screen.ts";
import { differOnlyInStyle, isText, View, type ViewOptions } from "./view.ts";
import { frameOrNone, pass, type Sight, watch } from "./watch.ts";

// After input, a screen that has changed and then rested this long has settled.
const SETTLED_MS = 120;
const IDLE_CHECK_MS = 90;
// Shorter than the blink of a caret, which would otherwise never let a screen be still.
const STILL_MS = 400;
// A paused game needs this long to read input that nobody waits to see.
const INTAKE_MS = 50;
const TAKEN_POINTER = "The game has taken hold of the mouse, and may not follow a point. If its cursor or its aim is " +
  "not where you meant, use screen/move with relative = true, and screen/click without x and y.";

/** What a player needs of the game whose screen it is. */
export interface Played {
  pause: Pause;
  /** The screen, once the game is ready for it. Throws if there is none. */
  screen(call: Call): Promise<Screen>;
  /** Why the game does not run, if it does not. */
  whyDown(): HostError | undefined;
  isStarting(): boolean;
  maxImage(): number;
  /** How long input waits for a screen that does not settle. */
  settleMs(): number;
}

export interface InputOptions extends ViewOptions {
  look: boolean;
  /** Whether to give the screen from before the key or button is let go. */
  peek?: boolean;
}

export interface WaitOptions extends InputOptions {
  pattern?: string;
  until?: "change" | "still" | "timeout";
  /** Seconds. */
  timeout: number;
}

/** What came of one input. */
interface Outcome {
  before: Frame;
  frame?: Frame;
  /** Absent where nobody looked. */
  hasChanged?: boolean;
  gesture: Gesture;
}

/** Looks at a screen, gives it input and waits for it, for all clients: their inputs take turns. */
export class Player {
  readonly #game: Played;
  readonly #turns = new CallQueue(1);
  readonly #holds = new Waiters();
  #turn?: { call: Call; over: Promise<unknown> };

  constructor(game: Played) {
    this.#game = game;
  }

  async look(options: ViewOptions, call: Call): Promise<JsonObject> {
    const screen = await this.#game.screen(call);
    return await this.#result(await screen.capture(), options);
  }

  /** Does `act` in its turn. `view` maps the points of the picture as it is then. */
  async input(
    options: InputOptions,
    call: Call,
    act: (gesture: Gesture, view: View) => Promise<void>,
  ): Promise<JsonObject> {
    const { before, frame, hasChanged, gesture } = await this.#turns.run(call, () => {
      const turn = this.#takeTurn(options, call, act);
      this.#turn = {
        call,
        over: turn.catch(() => {}).then(() => this.#turn?.call === call && (this.#turn = undefined)),
      };
      return turn;
    });
    return {
      ...options.look && await this.#result(frame, options),
      ...frame && !options.styles && differOnlyInStyle(before, frame) &&
        { hint: "Only colours or highlights have changed: styles = true shows them." },
      ...hasChanged === false && this.#game.whyDown() === undefined && { changed: false },
      ...gesture.mayHaveMissed && { hint: TAKEN_POINTER },
      ...gesture.wasCutShort && { note: "The manifest was reloaded, so what was held down was let go early." },
    };
  }

  async wait(options: WaitOptions, call: Call): Promise<JsonObject> {
    const until = await conditionOf(options);
    const screen = await this.#game.screen(call);
    call.clearExpiry();
    const { matched, frame } = await this.#game.pause.whileRunning(async () =>
      this.#watch(call, screen, await frameOrNone(screen), options.timeout * 1000, until)
    );
    return {
      matched: matched || (options.until === "timeout" && this.#game.whyDown() === undefined),
      ...options.look && await this.#result(await this.#latest(screen, frame), options),
    };
  }

  /** Lets go of what is being held for a time. Its call goes on. */
  endHolds(): void {
    this.#holds.wakeAll();
  }

  /** Fails the input that is under way, and resolves when its keys and buttons are up. */
  async interrupt(reason: HostError): Promise<void> {
    const turn = this.#turn;
    turn?.call.cancel(reason);
    await turn?.over;
  }

  async #takeTurn(
    { look, peek }: InputOptions,
    call: Call,
    act: (gesture: Gesture, view: View) => Promise<void>,
  ): Promise<Outcome> {
    const screen = await this.#game.screen(call);
    const down = this.#game.whyDown();
    if (down !== undefined) throw down;
    const before = await screen.capture();
    const gesture = new Gesture(screen, call, this.#holds);
    const isPaused = this.#game.pause.isFrozen;
    let peeked: Partial<Outcome> | undefined;
    if (look && peek) {
      gesture.beforeRelease = async () => {
        await screen.drain?.();
        peeked = await this.#settle(call, screen, before);
      };
    }
    const seen = await this.#game.pause.whileRunning(async () => {
      await act(gesture, new View(before, this.#game.maxImage()));
      if (look || isPaused) await screen.drain?.();
      if (look && peeked === undefined) return await this.#settle(call, screen, before);
      await pass(call, isPaused ? INTAKE_MS : 0);
    });
    const frame = seen && await this.#latest(screen, seen.frame);
    return { before, frame, hasChanged: seen?.hasChanged, gesture, ...peeked };
  }

  /** A game that has not answered yet gets more time than one that never rests. */
  async #settle(call: Call, screen: Screen, before: Frame): Promise<{ frame?: Frame; hasChanged: boolean }> {
    const settleMs = this.#game.settleMs();
    const answer = await this.#watch(call, screen, before, 2 * settleMs, ({ hasChanged }) => hasChanged);
    if (!answer.matched) return { frame: answer.frame, hasChanged: false };
    const hasSettled = settling(screen);
    return { frame: (await this.#watch(call, screen, answer.frame, settleMs, hasSettled)).frame, hasChanged: true };
  }

  #watch(
    call: Call,
    screen: Screen,
    since: Frame | undefined,
    withinMs: number,
    until: (sight: Sight) => boolean | Promise<boolean>,
  ): ReturnType<typeof watch> {
    return watch(call, { screen, since, withinMs, until, isOver: () => this.#game.whyDown() !== undefined });
  }

  /** A game that is now frozen has run on a little since it was last seen, and the agent plans from where it stands. */
  async #latest(screen: Screen, frame: Frame | undefined): Promise<Frame | undefined> {
    return this.#game.pause.isFrozen ? await frameOrNone(screen) : frame;
  }

  /** Input that has ended the game or closed its window has worked, so that is a note and no error. */
  async #result(frame: Frame | undefined, options: ViewOptions): Promise<JsonObject> {
    const down = this.#game.whyDown();
    const shown = frame && await new View(frame, this.#game.maxImage()).result(options);
    if (down !== undefined) return { ...shown, note: `Nothing more will be drawn: ${down.message}.` };
    if (this.#game.isStarting()) return { ...shown, note: "The game is still starting. screen/wait waits for more." };
    return shown ?? { note: `The game has no window now. screen/wait with until = "change" waits for one.` };
  }
}

/** A picture also rests while its game is busy with the next, so it counts only if it outlasts a sign that the game is idle. */
function settling(screen: Screen): (sight: Sight) => Promise<boolean> {
  let wasIdle = false;
  return async ({ frame, stillForMs }) => {
    // A window that is gone may be about to be made anew.
    if (frame === undefined || stillForMs < IDLE_CHECK_MS) return wasIdle = false;
    if (wasIdle || screen.idle === undefined) return stillForMs >= SETTLED_MS;
    await screen.idle();
    wasIdle = true;
    return false;
  };
}

async function conditionOf({ pattern, until }: WaitOptions): Promise<(sight: Sight) => boolean> {
  if (until === "change") return ({ hasChanged }) => hasChanged;
  if (until === "still") return ({ frame, stillForMs }) => frame !== undefined && stillForMs >= STILL_MS;
  if (pattern === undefined) return () => false;
  // Checked as it was given, so that an error quotes it.
  await agentPattern(pattern);
  const matches = await agentPattern(`(?m)${pattern}`);
  let tried: Frame | undefined;
  return ({ frame }) => {
    if (frame === undefined || frame === tried || !isText(frame)) return false;
    tried = frame;
    // A prompt's pattern may end with its space, or with $.
    return matches(frame.rows.join("\n")) || matches(frame.cells.map((cells) => cells.join("")).join("\n"));
  };
}
