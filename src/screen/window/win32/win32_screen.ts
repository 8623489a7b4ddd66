import type { Picture, Point, Rectangle } from "../../../picture/picture.ts";
import { isNamed, type Key } from "../../../text/key_names.ts";
import type { Button, Pointer, Screen, WindowOptions } from "../../screen.ts";
import { STROKE_MS } from "../../timings.ts";
import { notFocused, offTheDisplay } from "../failures.ts";
import { moveInSteps, stepWithin, typeEach } from "../pacing.ts";
import { centreOf, compose, contains, missed, moved, overlap, type Scene, SceneFinder } from "../scene.ts";
import { Camera } from "./camera.ts";
import * as input from "./input.ts";
import { rectangleOf, user32 } from "./libraries.ts";
import { desktopArea, foregroundWindow, survey, windowAt, type WinSurface } from "./survey.ts";

/** A game's windows on the Windows desktop. Each check and its input are made in one tick. */
export class Win32Screen implements Screen, Pointer {
  readonly env = {};
  readonly pointer: Pointer = this;
  readonly strokeMs = STROKE_MS;
  isTaken = false;
  readonly #finder: SceneFinder;
  readonly #hasTitle: boolean;
  readonly #camera = new Camera();
  readonly #heldKeys = new Map<Key, input.KeyCode[]>();
  readonly #heldButtons = new Set<Button>();

  constructor({ title, gameProcesses }: WindowOptions) {
    this.#finder = new SceneFinder({ title, gameProcesses, isPrivate: false });
    this.#hasTitle = title !== undefined;
  }

  async capture(): Promise<Picture> {
    const scene = this.#scene();
    const picture = compose(scene, await this.#camera.take(scene.shown));
    this.#finder.pictured(scene);
    return picture;
  }

  key(key: Key, isDown: boolean): Promise<void> {
    return attempt(() =>
      isDown ? this.#press(key, input.codesOf(key, this.#focused().main.thread)) : this.#release(key)
    );
  }

  type(text: string, signal: AbortSignal): Promise<void> {
    return typeEach(text, signal, (key) => {
      const { thread } = this.#focused().main;
      this.#press(key, input.isCapsLockOn() && !isNamed(key) ? input.unicodeOf(key) : input.codesOf(key, thread));
      this.#release(key);
    });
  }

  moveTo(point: Point): Promise<void> {
    return attempt(() => {
      const scene = this.#focused();
      place(this.#finder.locate(point, scene), scene);
      this.isTaken = pointerRoom().width < desktopArea().width && isConfinedTo(scene.main);
    });
  }

  moveBy(distance: Point): Promise<void> {
    return moveInSteps(distance, (rest) => {
      const scene = this.#focused();
      const from = pointerOnGame(scene);
      const step = stepWithin(scene.main.area, rest);
      if (!isConfinedTo(scene.main)) requireGameAt(moved(from, step), scene);
      input.send(input.moveByInput(step));
      return step;
    });
  }

  button(button: Button, isDown: boolean): Promise<void> {
    return attempt(() => {
      if (!isDown) return this.#releaseButton(button);
      requireGameAt(pointerPlace(), this.#focused());
      input.send(input.buttonInput(button, true));
      this.#heldButtons.add(button);
    });
  }

  scroll(direction: "up" | "down"): Promise<void> {
    return attempt(() => {
      pointerOnGame(this.#focused());
      input.send(input.wheelInput(direction));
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
    return scene;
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

function attempt(work: () => void): Promise<void> {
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

/** Whether the game keeps the pointer inside its window, as one with mouse-look does. */
function isConfinedTo({ whole }: WinSurface): boolean {
  const { x, y, width, height } = pointerRoom();
  return contains(whole, { x, y }) && contains(whole, { x: x + width - 1, y: y + height - 1 });
}
