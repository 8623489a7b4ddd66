import { isOneColour, type Point, type Rectangle } from "../../../picture/picture.ts";
import { centreOf, contains, overlap } from "../../../picture/rectangle.ts";
import { isNamed, type Key } from "../../../text/key_names.ts";
import type { Button, Closed, Frame, Pace, Pointer, Screen, WindowOptions } from "../../screen.ts";
import { PING_PATIENCE_MS, STROKE_MS } from "../../timings.ts";
import { frontOf, notClosable } from "../closing.ts";
import { elevated, notFocused, offTheDisplay } from "../failures.ts";
import { moveInSteps, stepWithin, typeEach } from "../pacing.ts";
import { compose, isAt, isCentreOf, missed, moved, type Scene, SceneFinder } from "../scene.ts";
import { Camera } from "./camera.ts";
import * as input from "./input.ts";
import { rectangleOf, user32 } from "./libraries.ts";
import { isAboveUs, isIdleWithin, nextFrame, postClose } from "./messages.ts";
import { desktopArea, fillsMonitor, foregroundWindow, survey, windowAt, type WinSurface } from "./survey.ts";

const EXCLUSIVE_FULL_SCREEN = "The picture is all one colour, and the game fills its monitor. Exclusive full screen " +
  "cannot be seen from outside: if the monitor shows more, set the game to a window or a borderless window.";

/** A game's windows on the Windows desktop. Each check and its input are made in one tick. */
export class Win32Screen implements Screen, Pointer {
  readonly env = {};
  readonly pointer: Pointer = this;
  isTaken = false;
  readonly #finder: SceneFinder;
  readonly #hasTitle: boolean;
  readonly #camera = new Camera();
  readonly #heldKeys = new Map<Key, input.KeyCode[]>();
  readonly #heldButtons = new Set<Button>();
  readonly #tapMs: () => number | undefined;
  /** The window that input went to last. */
  #receiver?: number;
  #isPressUnread = false;

  constructor({ title, gameProcesses, tapMs }: WindowOptions) {
    this.#finder = new SceneFinder({ title, gameProcesses, isPrivate: false });
    this.#hasTitle = title !== undefined;
    this.#tapMs = tapMs ?? (() => undefined);
  }

  get strokeMs(): number {
    return this.#tapMs() ?? STROKE_MS;
  }

  async capture(): Promise<Frame> {
    const scene = this.#scene();
    const picture = compose(scene, await this.#camera.take(scene.shown));
    this.#finder.pictured(scene);
    return fillsMonitor(scene.main) && isOneColour(picture) ? { ...picture, hint: EXCLUSIVE_FULL_SCREEN } : picture;
  }

  async key(key: Key, isDown: boolean, _signal?: AbortSignal, pace?: Pace): Promise<void> {
    // The keys of a chord go down together, and up.
    if (isDown ? this.#heldKeys.size === 0 : this.#isPressUnread) await this.#nextFrame(pace);
    this.#isPressUnread = isDown;
    if (isDown) this.#press(key, input.codesOf(key, this.#focused().main.thread));
    else this.#release(key);
  }

  type(text: string, signal: AbortSignal): Promise<void> {
    return typeEach(text, signal, this.#tapMs(), {
      press: (keys, index, isTap) => {
        const [key, { thread }] = [keys[index], this.#focused().main];
        this.#press(key, input.isCapsLockOn() && !isNamed(key) ? input.unicodeOf(key) : input.codesOf(key, thread));
        if (isTap) this.#release(key);
      },
      release: (key) => this.#release(key),
    });
  }

  isGrabbed(): Promise<boolean> {
    return attempt(() => hasTakenPointer(this.#scene().main));
  }

  moveTo(point: Point): Promise<void> {
    return attempt(() => {
      const scene = this.#focused();
      place(this.#finder.locate(point, scene), scene);
      this.isTaken = hasTakenPointer(scene.main);
    });
  }

  moveBy(distance: Point, signal?: AbortSignal, pace?: Pace): Promise<void> {
    return moveInSteps(distance, { strokeMs: this.strokeMs, pointer: pointerPlace, signal, pace }, (rest) => {
      const scene = this.#focused();
      const from = pointerOnGame(scene);
      const step = stepWithin(scene.main.area, rest);
      const isConfined = isConfinedTo(scene.main);
      const to = moved(from, step);
      if (!isConfined) requireGameAt(to, scene);
      input.send(input.moveByInput(step));
      // The user's pointer speed and acceleration apply to the pointer, though not to what is read raw.
      if (!isAt(pointerPlace(), from)) user32.SetCursorPos(to.x, to.y);
      // Whether another program reads the mouse raw cannot be known, but one that does has no need to centre it.
      const isFromCentre = isCentreOf(scene.main.area, from);
      const mayBeRaw = isConfined && (!isFromCentre || isAt(pointerPlace(), from));
      return { distance: step, to: pointerPlace(), isFromCentre, mayBeRaw };
    });
  }

  async button(button: Button, isDown: boolean, pace?: Pace): Promise<void> {
    await this.#nextFrame(pace);
    if (!isDown) return this.#releaseButton(button);
    requireGameAt(pointerPlace(), this.#focused());
    input.send(input.buttonInput(button, true));
    this.#heldButtons.add(button);
  }

  scroll(direction: "up" | "down"): Promise<void> {
    return attempt(() => {
      pointerOnGame(this.#focused());
      input.send(input.wheelInput(direction));
    });
  }

  drain(withinMs?: number): Promise<boolean> {
    return this.idle(withinMs);
  }

  async idle(withinMs = Infinity): Promise<boolean> {
    return this.#receiver === undefined ||
      await isIdleWithin(this.#receiver, Math.min(withinMs, PING_PATIENCE_MS.beforeNext));
  }

  askToClose(): Promise<Closed> {
    return attempt(() => {
      const { id, kind } = frontOf(this.#focused());
      if (!postClose(id)) throw notClosable(kind);
      return kind;
    });
  }

  close(): Promise<void> {
    for (const key of this.#heldKeys.keys()) this.#release(key);
    for (const button of this.#heldButtons) this.#releaseButton(button);
    return Promise.resolve();
  }

  #scene(): Scene<WinSurface> {
    return this.#finder.find(survey().filter((it) => this.#hasTitle || !it.isConsole), desktopArea());
  }

  /** The game's windows, if keys would go to one of them. */
  #focused(): Scene<WinSurface> {
    const scene = this.#scene();
    const foreground = foregroundWindow();
    if (!scene.shown.some(({ id }) => id === foreground)) throw notFocused();
    if (foreground !== this.#receiver && isAboveUs(foreground)) throw elevated();
    this.#receiver = foreground;
    return scene;
  }

  async #nextFrame(pace: Pace | undefined): Promise<void> {
    if (this.#receiver === undefined || pace === "exact") return;
    await nextFrame(this.#receiver, pace === "quick" ? PING_PATIENCE_MS.doubleClick : PING_PATIENCE_MS.beforeNext);
  }

  #press(key: Key, codes: input.KeyCode[]): void {
    input.send(...this.#notHeld(codes).map((code) => input.keyInput(code, true)));
    this.#heldKeys.set(key, codes);
  }

  #release(key: Key): void {
    const codes = this.#heldKeys.get(key) ?? [];
    this.#heldKeys.delete(key);
    input.trySend(...this.#notHeld(codes).reverse().map((code) => input.keyInput(code, false)));
  }

  #releaseButton(button: Button): void {
    if (this.#heldButtons.delete(button)) input.trySend(input.buttonInput(button, false));
  }

  /** Shift may be down for two keys at once. */
  #notHeld(codes: input.KeyCode[]): input.KeyCode[] {
    const held = [...this.#heldKeys.values()].flat();
    return codes.filter((code) => !held.some((it) => it.virtual === code.virtual && it.scan === code.scan));
  }
}

function attempt<T>(work: () => T): Promise<T> {
  return new Promise((resolve) => resolve(work()));
}

function isGameAt(point: Point, { shown }: Scene<WinSurface>): boolean {
  const window = windowAt(point);
  return shown.some(({ id }) => id === window);
}

function requireGameAt(point: Point, scene: Scene<WinSurface>): void {
  if (!contains(desktopArea(), point)) throw offTheDisplay();
  if (!isGameAt(point, scene)) throw missed(point, scene);
}

function place(point: Point, scene: Scene<WinSurface>): Point {
  requireGameAt(point, scene);
  input.send(input.moveToInput(point, desktopArea()));
  return point;
}

function pointerPlace(): Point {
  const place = new Int32Array(2);
  user32.GetCursorPos(place);
  return { x: place[0], y: place[1] };
}

/** Where the pointer is, after putting it on the game if it was elsewhere. */
function pointerOnGame(scene: Scene<WinSurface>): Point {
  const [point, { area }] = [pointerPlace(), scene.main];
  return isGameAt(point, scene) ? point : place(centreOf(overlap(area, desktopArea()) ?? area), scene);
}

/** The part of the desktop that the pointer is kept in. */
function pointerRoom(): Rectangle {
  const corners = new Int32Array(4);
  user32.GetClipCursor(corners);
  return rectangleOf(corners);
}

function hasTakenPointer(window: WinSurface): boolean {
  return pointerRoom().width < desktopArea().width && isConfinedTo(window);
}

/** Whether the game keeps the pointer inside its window, as one with mouse-look does. */
function isConfinedTo({ whole }: WinSurface): boolean {
  const { x, y, width, height } = pointerRoom();
  return contains(whole, { x, y }) && contains(whole, { x: x + width - 1, y: y + height - 1 });
}
