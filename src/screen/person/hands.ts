import type { Person } from "../../host/control.ts";
import type { Requests } from "../../host/requests/requests.ts";
import type { Point } from "../../picture/picture.ts";
import { Call } from "../../service/call.ts";
import { HostError } from "../../service/host_error.ts";
import { type Hands, INPUT_TOOLS, type PersonInput } from "../../service/takeover.ts";
import { isModifier } from "../../text/key_names.ts";
import { type AllowedKeys, chordIn } from "../allowed_keys.ts";
import { framesOf } from "../frame_stream.ts";
import type { ScaledFrame } from "../scaled_frame.ts";
import { type Button, type Frame, type Screen, turnWheel } from "../screen.ts";
import { PERSON_MS } from "../timings.ts";
import { frameOf, frameOrNone } from "../watch.ts";
import { type Act, type FoldSettings, isNear } from "./fold.ts";
import { HeldKeys } from "./held_keys.ts";
import { passAfterInput, Stint, type StintContext } from "./stint.ts";

/** Further behind than this, the game would go on long after the person has stopped. */
const MOST_WAITING = 500;
/** A stint must fit into one `screen/play`. */
const LONGEST_STINT = { acts: 4000, ms: 540_000 };

/** The screen of the game that runs now, and its settings. */
export interface Playing {
  screen: Screen;
  kind: FoldSettings["kind"];
  allowed: AllowedKeys;
}

export interface HandsContext extends StintContext {
  readonly requests: Requests;
  /** Throws unless the game runs. */
  playing(): Playing;
  viewOf(frame: Frame): ScaledFrame;
  isOwnTool(name: string): boolean;
  isRecorded(): boolean;
  /** Resolves when an agent's input that has been ended has let go of its keys. */
  whenFree(): Promise<unknown> | undefined;
}

/** Gives a person's input to the screen as it comes, with no pause and no settling, and reports it in stints. */
export class PersonsHands implements Hands {
  readonly #context: HandsContext;
  readonly #person: Person;
  readonly #keys = new HeldKeys();
  readonly #buttons = new Set<Button>();
  #queue: Promise<unknown>;
  #waiting = 0;
  /** The last in the queue, if it is a move that has not begun. Later moves join it. */
  #lastMove?: { input: PersonInput & Point; done: Promise<void> };
  /** What the keys and buttons that are down have gone to. */
  #playing?: Playing;
  #stint?: { it: Stint; began: PersonInput };
  #lull?: ReturnType<typeof setTimeout>;
  #pointer?: Point;
  /** While a recording runs: when the pointer last hovered, and where it has since the stint's last act. */
  #hoveredAt = -Infinity;
  #hovers: { point: Point; at: number }[] = [];
  #isGrabbed = false;
  /** Ends a long paste, which would otherwise keep the game for minutes after the person has given it back. */
  #typing = new AbortController();
  /** The game's time that a tool takes after its last input. */
  #afterMs?: number;

  constructor(context: HandsContext, person: Person) {
    this.#context = context;
    this.#person = person;
    this.#queue = Promise.resolve(context.whenFree());
  }

  takes({ type }: PersonInput): boolean {
    return this.#context.isOwnTool(INPUT_TOOLS[type]);
  }

  give(given: PersonInput): Promise<void> {
    const [input, last] = [{ ...given }, this.#lastMove];
    if ((input.type === "move" || input.type === "turn") && last?.input.type === input.type) {
      const from = input.type === "turn" ? last.input : { x: 0, y: 0 };
      Object.assign(last.input, { x: from.x + input.x, y: from.y + input.y });
      return last.done;
    }
    if (this.#waiting >= MOST_WAITING) {
      if (this.#waiting === MOST_WAITING) this.letGo();
      return Promise.reject(new HostError("unavailable", "the game takes input more slowly than it comes"));
    }
    const done = this.#inTurn(() => {
      if (this.#lastMove?.input === input) this.#lastMove = undefined;
      return this.#give(input);
    });
    if (input.type === "move" || input.type === "turn") this.#lastMove = { input, done };
    return done;
  }

  async wantsLock(): Promise<boolean> {
    try {
      return this.#isGrabbed = await this.#context.playing().screen.pointer.isGrabbed?.() ?? false;
    } catch (error) {
      if (error instanceof HostError) return this.#isGrabbed = false;
      throw error;
    }
  }

  letGo(): Promise<void> {
    const ended = new HostError("cancelled", "the text was still being typed, and the rest of it was dropped");
    const timer = setTimeout(() => this.#typing.abort(ended), PERSON_MS.restOfText);
    return this.#inTurn(() => {
      clearTimeout(timer);
      if (this.#typing.signal.aborted) this.#typing = new AbortController();
      return this.#letGo();
    });
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    this.#waiting++;
    this.#lastMove = undefined;
    const done = this.#queue.then(work).finally(() => this.#waiting--);
    this.#queue = done.catch(() => {});
    return done;
  }

  get #isHolding(): boolean {
    return this.#keys.down.length + this.#buttons.size > 0;
  }

  async #give(input: PersonInput): Promise<void> {
    const isRelease = "isDown" in input && !input.isDown;
    const playing = isRelease ? this.#playing : this.#playing = this.#context.playing();
    if (playing === undefined) return;
    try {
      if (!isRelease && !this.#isAllowed(input)) return;
      if (input.type === "key") await this.#key(input, playing);
      else if (input.type === "text") await this.#text(input, playing);
      else await this.#mouse(input, playing);
    } catch (error) {
      if (!(error instanceof HostError)) throw error;
      if (this.#stint) this.#stint.it.failure = error;
      if (error.kind === "denied" && !(input.type === "key" && input.isRepeat)) this.#reportRefusal(input, error);
      if (input.type !== "move") throw error;
    } finally {
      await this.#afterInput(playing);
    }
  }

  /** The mouse moves all the time, so a role that may not move it is not told each time. */
  #isAllowed({ type }: PersonInput): boolean {
    const tool = type === "move" && this.#buttons.size > 0 ? "screen/drag" : INPUT_TOOLS[type];
    if (this.#person.may(tool) || type === "move" || type === "turn") return this.#person.may(tool);
    throw new HostError("denied", `it needs ${tool}, and ${this.#person.ban}`);
  }

  async #key(input: PersonInput & { type: "key" }, playing: Playing): Promise<void> {
    const [{ kind, allowed }, [key, ...more]] = [playing, chordIn(input.key, "key")];
    if (more.length > 0) throw new HostError("bad-arguments", "a key goes down by itself, and not as a chord");
    // A terminal has no release, so each repeat is a tap. A window repeats a key by itself.
    const isTap = kind === "terminal" && !isModifier(key);
    if (input.isRepeat && !isTap) return;
    const wasHolding = this.#isHolding;
    const changes = input.isDown ? this.#keys.press(key, allowed) : this.#keys.release(key, allowed);
    if (input.isDown && isTap) changes.push(...this.#keys.release(key, allowed));
    if (changes.length === 0) return;
    if (input.isDown) await this.#join(input, playing, wasHolding);
    await this.#perform(changes, playing);
  }

  async #text(input: PersonInput & { type: "text" }, playing: Playing): Promise<void> {
    const text = playing.allowed.text(input.text);
    // The Control of a paste is still down.
    await this.#letGo();
    await this.#join(input, playing, false);
    await this.#perform([{ text }], playing);
    await this.#close();
  }

  async #mouse(input: Exclude<PersonInput, { type: "key" | "text" }>, playing: Playing): Promise<void> {
    const [{ screen, kind }, { clock }] = [playing, this.#context];
    if (input.type === "button" && !input.isDown) {
      if (this.#buttons.delete(input.button)) await this.#perform([{ button: input.button, isDown: false }], playing);
      return;
    }
    if (input.type === "turn") {
      await this.#join(input, playing);
      return await this.#perform([{ distance: { x: input.x, y: input.y } }], playing);
    }
    // A game that has grabbed the pointer would take each point for a turn.
    const point = input.x === undefined || input.y === undefined || this.#isGrabbed
      ? undefined
      : (await this.#view(screen)).nearest({ x: input.x, y: input.y });
    if (input.type === "move") {
      if (point === undefined) return;
      return await (this.#isHolding ? this.#perform([{ point }], playing) : this.#hover(point, playing));
    }
    const isFirst = await this.#join(input, playing);
    if (point && (isFirst || point.x !== this.#pointer?.x || point.y !== this.#pointer.y)) {
      await this.#perform([{ point }], playing);
      // A replay's click comes a stroke after its move, and must fall on the same frame.
      if (isFirst && kind === "engine" && input.type === "button" && this.#context.isRecorded()) {
        await clock.pass(screen.strokeMs, new Call());
      }
    }
    if (input.type === "wheel") return await this.#perform([{ notches: input.by }], playing);
    if (this.#buttons.has(input.button)) return;
    await this.#perform([{ button: input.button, isDown: true }], playing);
    this.#buttons.add(input.button);
  }

  /** It is no call. A recording hears of it, since it may steer the game, or the screen may show where the pointer is. */
  async #hover(point: Point, { screen }: Playing): Promise<void> {
    const [context, { clock }, view] = [this.#context, this.#context, await this.#view(screen)];
    const places = [this.#pointer ?? point, point].map((it) => view.point(view.nearest(it)));
    if (context.isRecorded() && clock.standStill !== undefined) {
      // A replay can move on only when its last step is over. It checks the very frame before a movement.
      await this.#stint?.it.whenSpent();
      await clock.standStill(() =>
        clock.now() - this.#hoveredAt < PERSON_MS.lull ? undefined : frameOrNone(screen, clock)
      );
    }
    await screen.pointer.moveTo(places[1], "exact");
    this.#pointer = point;
    if (!context.isRecorded()) return;
    const at = this.#hoveredAt = clock.now();
    if (this.#stint !== undefined) this.#hovers.push({ point, at });
    if (this.#afterMs === undefined && clock.countsFrames) {
      await passAfterInput(context, screen.strokeMs);
      this.#afterMs = clock.now() - at;
    }
    context.tell({ hover: point, places, at, takesMs: this.#afterMs ?? 0 });
  }

  /** Makes the input a part of the open stint, or the first of a new one, and says whether that. */
  async #join(input: PersonInput, playing: Playing, isHolding = this.#isHolding): Promise<boolean> {
    const stint = this.#stint;
    const mustGoOn = isHolding || (playing.kind === "engine" && stint?.it.isSpent === false);
    if (stint && (mustGoOn || goTogether(stint.began, input, playing.kind))) {
      const hovers = this.#hovers.splice(0);
      const isTremor = playing.kind !== "engine" &&
        hovers.every((it) => isNear(it.point, hovers[0].point, playing.kind));
      for (const { point, at } of isTremor ? [] : hovers) stint.it.add({ point, at: at - stint.it.start });
      return false;
    }
    await this.#close();
    // In a replay, the step of the hovering must be over by now.
    const leftMs = this.#hoveredAt + (this.#afterMs ?? 0) - this.#context.clock.now();
    if (leftMs > 0) await this.#context.clock.pass(leftMs, new Call());
    await this.#open(input, playing);
    return true;
  }

  async #open(input: PersonInput, { screen, kind }: Playing): Promise<void> {
    const context = this.#context;
    const open = (): void => {
      const request = {
        client: this.#person,
        what: "call",
        name: INPUT_TOOLS[input.type],
        args: argsOf(input),
      } as const;
      const it = new Stint(
        context,
        { kind, strokeMs: screen.strokeMs },
        (call) => context.requests.begin({ ...request, call }),
      );
      this.#stint = { it, began: input };
    };
    if (!context.isRecorded() || context.clock.standStill === undefined) return open();
    // A replay checks the very frame before its input.
    await context.clock.standStill(() => frameOrNone(screen, context.clock).finally(open));
  }

  /** Acts that are given together have one time. */
  async #perform(acts: Act[], { screen }: Playing): Promise<void> {
    const { clock } = this.#context;
    const view = acts.some((it) => "point" in it || "distance" in it) ? await this.#view(screen) : undefined;
    if (this.#context.isRecorded()) await clock.standStill?.(() => {});
    const began = clock.now();
    for (const act of acts) {
      await send(act, screen, view!, this.#typing.signal);
      if ("point" in act) this.#pointer = act.point;
      // An engine keeps a key down for one frame at least.
      const time = clock.countsFrames && !("text" in act) ? clock.now() : began;
      const stint = this.#stint?.it;
      // A release without its press is of no use to a replay.
      if (stint && (stint.acts.length > 0 || !("isDown" in act) || act.isDown)) {
        stint.add({ ...act, at: stint.acts.length === 0 ? 0 : time - stint.start });
      }
    }
  }

  async #afterInput(playing: Playing): Promise<void> {
    if (this.#stint === undefined) return;
    const { it: stint, began } = this.#stint;
    const ageMs = this.#context.clock.now() - stint.start;
    if (stint.acts.length >= LONGEST_STINT.acts || ageMs >= LONGEST_STINT.ms) {
      await this.#close();
      if (!this.#isHolding) return;
      await this.#open(began, playing);
      for (const key of this.#keys.down) this.#stint.it.add({ key, isDown: true, at: 0 });
      for (const button of this.#buttons) this.#stint.it.add({ button, isDown: true, at: 0 });
    }
    if (this.#isHolding) return clearTimeout(this.#lull);
    if (!stint.rest()) return;
    clearTimeout(this.#lull);
    const count = stint.acts.length;
    const close = async (): Promise<void> => {
      if (this.#stint?.it === stint && stint.acts.length === count) await this.#close();
    };
    // An engine can be checked between any two calls, so a long play is cut wherever the hands are off.
    const isLong = playing.kind === "engine" && ageMs > PERSON_MS.longStint;
    this.#lull = setTimeout(() => this.#inTurn(close), isLong ? PERSON_MS.tap : PERSON_MS.lull);
  }

  async #letGo(): Promise<void> {
    const buttons = [...this.#buttons].map((button) => ({ button, isDown: false }));
    const acts = [...buttons, ...this.#keys.releaseAll()];
    this.#buttons.clear();
    // An engine's time begins anew with its next run.
    this.#hoveredAt = -Infinity;
    if (acts.length > 0) await this.#perform(acts, this.#playing!);
    await this.#close();
  }

  async #close(): Promise<void> {
    const stint = this.#stint;
    clearTimeout(this.#lull);
    [this.#stint, this.#hovers] = [undefined, []];
    await stint?.it.close();
  }

  async #view(screen: Screen): Promise<ScaledFrame> {
    return this.#context.viewOf(framesOf(screen).newest ?? await frameOf(screen, this.#context.clock));
  }

  #reportRefusal(input: PersonInput, error: HostError): void {
    const [name, args] = [INPUT_TOOLS[input.type], argsOf(input)];
    const end = this.#context.requests.begin({ client: this.#person, what: "call", name, args, call: new Call() });
    end(undefined, new HostError("denied", `Cannot call "${name}": ${error.message}`));
  }
}

async function send(act: Act, screen: Screen, view: ScaledFrame, signal: AbortSignal): Promise<void> {
  const { pointer } = screen;
  if ("key" in act) await screen.key(act.key, act.isDown, undefined, "exact");
  else if ("button" in act) await pointer.button(act.button, act.isDown, "exact");
  else if ("point" in act) await pointer.moveTo(view.point(view.nearest(act.point)), "exact");
  else if ("distance" in act) await pointer.moveBy(view.distance(act.distance), undefined, "exact");
  else if ("text" in act) await screen.type(act.text, signal);
  else await turnWheel(screen, act.notches);
}

/** Whether two inputs that come soon after each other are one movement: typing, steering, a double click or a scroll. */
function goTogether(first: PersonInput, next: PersonInput, kind: FoldSettings["kind"]): boolean {
  const [one, other] = [first, next].map((it) =>
    (it.type === "button" || it.type === "wheel") && it.x !== undefined ? it as Point : undefined
  );
  return one && other ? first.type === next.type && isNear(one, other, kind) : one === other;
}

/** Arguments for the tool of an input, by which it is shown until its stint ends. */
function argsOf(input: PersonInput): object {
  if (input.type === "key") return { keys: [input.key] };
  if (input.type === "text") return { text: input.text };
  const { x, y } = input;
  return { x, y, ...input.type === "turn" && { relative: true }, ...input.type === "wheel" && { by: input.by } };
}
