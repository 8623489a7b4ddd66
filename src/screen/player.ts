import { type GameClock, whileRunning } from "../game/game_clock.ts";
import { CallQueue } from "../host/call_queue.ts";
import type { Point, Rectangle } from "../picture/picture.ts";
import { centreOf } from "../picture/rectangle.ts";
import type { Call } from "../service/call.ts";
import { HostError } from "../service/host_error.ts";
import { Waiters } from "../service/waiters.ts";
import type { JsonObject } from "../text/json.ts";
import { type Aim, locate } from "./aim.ts";
import { type Ending, Gesture } from "./gesture.ts";
import { ONLY_STYLE, Presenter, type PresenterContext, remarksOn, type ShowOptions } from "./presenter.ts";
import type { ScreenReader } from "./reading.ts";
import { differOnlyInStyle, isText, type LookOptions, type ScaledFrame } from "./scaled_frame.ts";
import type { Frame, Screen } from "./screen.ts";
import { letFrameEnd, letRead, letWake, settle, type Settled } from "./settling.ts";
import type { Viewed } from "./sighting.ts";
import { EXIT_MS } from "./timings.ts";
import { waitFor, type Waiting } from "./waiting.ts";
import { frameOf, frameOrNone } from "./watch.ts";

/** What a player needs of the game whose screen it is. */
export interface PlayerContext extends PresenterContext {
  clock: GameClock;
  /** The screen, once the game is ready for it. Throws if there is none. */
  screen(call: Call): Promise<Screen>;
  pauses(): boolean;
  /** How long input waits for a screen that does not settle. */
  settleMs(): number;
  /** Whether somebody needs the screen from before each input. */
  isRecorded?(): boolean;
  /** Hears that an input is about to be given, and that it has been. */
  onInput?(call: Call, isGiven: boolean): void;
  /** What an engine adds to the result of an input or a wait. */
  standing?(call: Call): Promise<JsonObject> | undefined;
}

/** Work that may be slow or fail, such as loading the reader. It is done before the game runs. */
export type Preparing<T> = (reader: ScreenReader, call: Call) => Promise<T>;

export interface InputOptions extends ShowOptions {
  /** Whether to give the screen from before the key or button is let go. */
  peek?: boolean;
  /** What to point at. */
  aim?: Preparing<Aim>;
  /** In place of settling. */
  wait?: Preparing<Waiting>;
  /** Who gives it. One client's inputs keep their order. */
  client?: object;
}

/** Gives one call's input. `frame` maps the points of the picture as it is then, and `aimed` is where its aim has led. */
export type Act = (gesture: Gesture, frame: ScaledFrame, aimed?: Point) => Promise<Acted | void>;

export interface Acted {
  /** Is shown in place of the screen. */
  frame?: Frame;
  /** Is added to the result. */
  more?: JsonObject;
}

/** Why the run that an input was meant for has ended, if it has. */
type WhyOver = () => HostError | undefined;

/** Where an aim has led. */
interface Found {
  aim: Aim;
  box: Rectangle;
  /** When the search began: on the game's clock, and by the count of turns. */
  began: number;
  turnsTaken: number;
}

/** What came of one input. It has settled only if somebody has waited for that. */
interface Outcome extends Partial<Settled> {
  screen: Screen;
  before: Frame;
  /** On the game's clock. */
  began: number;
  gesture: Gesture;
  acted?: Acted;
  /** Where its aim has led, as the client sees it. */
  at?: Rectangle;
}

/** Looks at a screen, gives it input and waits for it, for all clients: their inputs take turns. */
export class Player {
  readonly #game: PlayerContext;
  readonly #presenter: Presenter;
  readonly #turns = new CallQueue(1);
  /** For each client, its inputs that are yet to queue for a turn. */
  readonly #preparing = new WeakMap<object, CallQueue>();
  readonly #holds = new Waiters();
  #turnsTaken = 0;
  #turn?: { call: Call; over: Promise<unknown> };
  #gesture?: Gesture;
  /** How the game's last run ended. Each run has its own, so a call can tell whether one has ended since it came. */
  #ending?: Ending;

  constructor(game: PlayerContext) {
    this.#game = game;
    this.#presenter = new Presenter(game);
  }

  async look(options: LookOptions, call: Call): Promise<JsonObject> {
    const screen = await this.#game.screen(call);
    return await this.#presenter.result(await frameOf(screen, this.#game.clock), { ...options, look: true }, call);
  }

  /** The screen's text, and where each of its lines stands. */
  async read(region: number[] | undefined, call: Call, isExact = false): Promise<JsonObject> {
    const screen = await this.#game.screen(call);
    const { reader, clock } = this.#game;
    let frame = await frameOf(screen, clock);
    if (!isText(frame) && !clock.countsFrames && !reader.isLoaded) {
      frame = await reader.load(call).then(() => frameOf(screen, clock));
    }
    const { text, lines } = await reader.read(this.#presenter.viewOf(isExact ? undrawn(frame) : frame), region, call);
    return { text, lines, ...frame.hint && { hint: frame.hint }, ...this.#presenter.note(frame) };
  }

  /** Does `act` in its turn. Its aim and its `wait` leave the turn to others, whose input may be what they wait for. */
  async input(options: InputOptions, call: Call, act: Act): Promise<JsonObject> {
    const whyOver = this.#endOfThisRun();
    const { client = this } = options;
    const preparing = this.#preparing.get(client) ?? this.#preparing.set(client, new CallQueue(1)).get(client)!;
    const { waiting, turn } = await preparing.run(call, async () => {
      const waiting = await options.wait?.(this.#game.reader, call);
      const found = options.aim && await this.#find(await options.aim(this.#game.reader, call), call, whyOver);
      return { waiting, turn: this.#inTurn(call, () => this.#give(options, found, call, act, whyOver)) };
    });
    const outcome = await turn;
    const { screen, before, began, gesture, acted, at, hasChanged, isAtRest } = outcome;
    const isBehind = screen.isBehind;
    try {
      const waited = waiting && await waitFor(call, this.#viewed(screen, whyOver), before, waiting);
      const frame = waited ? await this.#latest(screen, waited.frame) : outcome.frame;
      const ranFor = this.#ranFor(began);
      const down = whyOver() ?? this.#game.whyDown();
      return {
        ...waited?.outcome,
        ...await this.#presenter.result(frame, instead(frame, options), call, down, acted?.frame),
        ...at && waited?.outcome.at === undefined && { at },
        ...acted?.more,
        ...options.look && frame && !options.styles && differOnlyInStyle(before, frame) && { hint: ONLY_STYLE },
        ...hasChanged === false && down === undefined && { changed: false },
        ...isAtRest === false && down === undefined && { settled: false },
        ...ranFor,
        ...await this.#game.standing?.(call),
        ...remarksOn(gesture, isBehind),
      };
    } catch (error) {
      if (!(error instanceof HostError) || error === call.reason) throw error;
      throw new HostError(error.kind, `the input was given, but ${error.message}`, error.gameOutput);
    }
  }

  async wait(prepare: Preparing<Waiting>, options: ShowOptions, call: Call): Promise<JsonObject> {
    const waiting = await prepare(this.#game.reader, call);
    const screen = await this.#game.screen(call);
    const began = this.#game.clock.now();
    const { frame, outcome } = await waitFor(call, this.#viewed(screen), "first", waiting);
    const ranFor = this.#ranFor(began);
    const shown = await this.#presenter.result(await this.#latest(screen, frame), instead(frame, options), call);
    return { ...outcome, ...shown, ...ranFor, ...await this.#game.standing?.(call) };
  }

  /** Does `work` in its turn, with no look at the screen and no settling. */
  act(call: Call, work: (gesture: Gesture) => Promise<JsonObject>): Promise<JsonObject> {
    const whyOver = this.#endOfThisRun();
    return this.#inTurn(call, async () => {
      const screen = await this.#screenOfRun(call, whyOver);
      const { clock } = this.#game;
      if (this.#game.isRecorded?.()) await frameOrNone(screen, clock);
      await letFrameEnd(call, clock);
      const gesture = this.#gesture = new Gesture(screen, clock, call, this.#holds);
      const result = await this.#asInput(call, () => work(gesture)).finally(() => this.#gesture = undefined);
      return { ...result, ...whyOver() && this.#presenter.note(undefined, whyOver()) };
    });
  }

  /** Lets go of what is being held for a time. Its call goes on. */
  endHolds(): void {
    this.#holds.wakeAll();
  }

  /** Ends the input that is under way or waits for its turn: it was meant for this run, and not for the next. */
  gameEnded(reason: HostError, isClean: boolean): void {
    this.#ending = { reason, isClean };
    this.#gesture?.gameEnded(this.#ending);
    this.#holds.wakeAll();
  }

  /** Resolves when the input that is under way has ended, and its keys and buttons are up. */
  whenFree(): Promise<unknown> | undefined {
    return this.#turn?.over;
  }

  /** Fails the input that is under way, and resolves when its keys and buttons are up. */
  async interrupt(reason: HostError): Promise<void> {
    const turn = this.#turn;
    turn?.call.cancel(reason);
    await turn?.over;
  }

  #endOfThisRun(): WhyOver {
    const earlier = this.#ending;
    return () => this.#ending === earlier ? undefined : this.#ending!.reason;
  }

  #inTurn<T>(call: Call, work: () => Promise<T>): Promise<T> {
    return this.#turns.run(call, () => {
      const turn = work().finally(() => this.#turnsTaken++);
      this.#turn = {
        call,
        over: turn.catch(() => {}).then(() => this.#turn?.call === call && (this.#turn = undefined)),
      };
      return turn;
    });
  }

  async #screenOfRun(call: Call, whyOver: WhyOver): Promise<Screen> {
    throwIfAny(whyOver());
    const screen = await this.#game.screen(call);
    throwIfAny(this.#game.whyDown());
    return screen;
  }

  /** Looks once the inputs that came earlier have been given. */
  async #find(aim: Aim, call: Call, whyOver: WhyOver): Promise<Found> {
    await this.#turns.run(call, () => Promise.resolve());
    const game = this.#viewed(await this.#screenOfRun(call, whyOver), whyOver);
    const [began, turnsTaken] = [game.clock.now(), this.#turnsTaken];
    return { aim, began, turnsTaken, box: await locate(call, game, aim).finally(() => throwIfAny(whyOver())) };
  }

  async #give(
    options: InputOptions,
    found: Found | undefined,
    call: Call,
    act: Act,
    whyOver: WhyOver,
  ): Promise<Outcome> {
    const screen = await this.#screenOfRun(call, whyOver);
    const { clock } = this.#game;
    const [began, game] = [found?.began ?? clock.now(), this.#viewed(screen, whyOver)];
    // Another client's input may have moved what was found, or taken it away.
    const box = found === undefined || found.turnsTaken === this.#turnsTaken
      ? found?.box
      : await locate(call, game, found.aim, began).finally(() => throwIfAny(whyOver()));
    const before = await frameOf(screen, clock);
    throwIfAny(whyOver());
    const view = this.#presenter.viewOf(before);
    const after = { ...game, before, settleMs: this.#game.settleMs(), isPaused: clock.isHeld };
    const gesture = this.#gesture = new Gesture(screen, clock, call, this.#holds, after.settleMs);
    const settles = options.wait === undefined && (options.look || options.read);
    let peeked: Settled | undefined;
    let acted: Acted | undefined;
    if (settles && options.peek) gesture.beforeRelease = async () => void (peeked = await settle(call, after));
    const give = async (): Promise<void> => {
      try {
        acted = await act(gesture, view, box && centreOf(box)) ?? undefined;
      } catch (error) {
        if (!(error instanceof HostError)) throw error;
        if (error.kind === "unavailable" && !whyOver()) await clock.pass(EXIT_MS, call, this.#holds);
        throw cutShort(error, gesture, whyOver());
      }
      after.settleMs -= gesture.overrunMs;
      // An engine that runs by itself takes the same frames for an input as one that is held, and a replay holds it.
      if (!settles || peeked !== undefined || (clock.countsFrames && !after.isPaused)) await letRead(call, after);
    };
    const seen = await whileRunning(clock, async () => {
      await letWake(call, after).then(() => this.#asInput(call, give)).finally(() => this.#gesture = undefined);
      if (settles && peeked === undefined) return await settle(call, after);
    });
    const frame = seen && await this.#latest(screen, seen.frame);
    return { screen, before, began, gesture, acted, at: box && view.box(box), ...seen, frame, ...peeked };
  }

  #asInput<T>(call: Call, work: () => Promise<T>): Promise<T> {
    const give = (): Promise<T> => {
      this.#game.onInput?.(call, false);
      return work().finally(() => this.#game.onInput?.(call, true));
    };
    return this.#game.clock.lead?.(call, give) ?? give();
  }

  #viewed(screen: Screen, whyOver?: WhyOver): Viewed {
    const { clock, whyDown } = this.#game;
    return {
      screen,
      clock,
      isOver: () => (whyOver?.() ?? whyDown()) !== undefined,
      viewOf: (it) => this.#presenter.viewOf(it),
    };
  }

  #ranFor(began: number): JsonObject | undefined {
    return this.#game.pauses() ? { ranFor: Math.round(this.#game.clock.now() - began) / 1000 } : undefined;
  }

  /** A game that is now frozen has run on a little since it was last seen, and the agent plans from where it stands. */
  async #latest(screen: Screen, frame: Frame | undefined): Promise<Frame | undefined> {
    return this.#game.clock.isHeld ? await frameOrNone(screen, this.#game.clock) : frame;
  }
}

/** Where an engine draws nothing, its text comes in place of the picture. */
function instead(frame: Frame | undefined, options: ShowOptions): ShowOptions {
  return frame?.isUndrawn && options.look ? { ...options, look: false, read: true } : options;
}

/** A frame of which only the engine's own text is read. */
function undrawn(frame: Frame): Frame {
  return { ...frame, isUndrawn: true };
}

function throwIfAny(error: HostError | undefined): void {
  if (error !== undefined) throw error;
}

/** The error for input that has failed on its way. `over` is why the game has ended, if it has. */
function cutShort(error: HostError, { progress }: Gesture, over: HostError | undefined): HostError {
  if (over === undefined && progress === undefined) return error;
  const { kind, message, gameOutput } = over ?? error;
  const when = progress ?? "before the input was complete";
  return new HostError(kind, `${when}, ${message}`, gameOutput);
}
