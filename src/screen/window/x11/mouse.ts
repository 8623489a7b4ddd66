import type { Point, Rectangle } from "../../../picture/picture.ts";
import { centreOf, contains, overlap } from "../../../picture/rectangle.ts";
import type { Button } from "../../screen.ts";
import { offTheDisplay } from "../failures.ts";
import type { Step } from "../pacing.ts";
import { isCentreOf, missed, moved, nearestIn, relativeTo } from "../scene.ts";
import type { Focus } from "./focus.ts";
import { INPUT, OTHER_SCREEN, type XServer } from "./server.ts";
import type { GameWindows, XSurface } from "./survey.ts";

/** Where a move to a point has left the pointer, in the main window's `area`. */
export interface Arrival {
  at: Point;
  area: Rectangle;
  /** A sign of mouse-look: the game had grabbed the pointer, or had it hidden at its centre, and may put it back there. */
  hold?: "grabbed" | "centred";
}

const BUTTONS = { left: 1, middle: 2, right: 3, up: 4, down: 5 } as const;
const [TO_POINT, BY_DISTANCE] = [0, 1];

/**
 * Moves the pointer over the game, and works its buttons. No other client may run during a method that takes the windows.
 *
 * A game that has grabbed the pointer may read the mouse raw, and then takes the coordinates of a jump for a distance.
 * So such a game is only sent distances, and corrections are warps, which no device reports.
 */
export class Mouse {
  /** How often a button has gone down. */
  presses = 0;
  readonly #server: XServer;
  readonly #focus: Focus;
  readonly #isPrivate: boolean;
  readonly #held = new Set<Button>();
  #lastTarget?: Point;
  #inwards = 1;

  constructor(server: XServer, focus: Focus, isPrivate: boolean) {
    this.#server = server;
    this.#focus = focus;
    this.#isPrivate = isPrivate;
  }

  get isHolding(): boolean {
    return this.#held.size > 0;
  }

  /** `point` is of the display. */
  async moveTo(point: Point, windows: GameWindows): Promise<Arrival> {
    const target = this.#bringOntoDisplay(point, windows);
    const isDragging = this.#held.size > 0;
    // A drag may cross the gap between two of the game's windows.
    if (!this.#isPrivate || !isDragging) await this.#windowAt(target, windows);
    const isGrabbed = await this.#server.isGrabbed("pointer");
    const now = await this.#server.pointer();
    const hold = isDragging ? undefined : await this.#holdOf(windows, isGrabbed, now);
    // XTEST moves the pointer only within the screen that it is on.
    if (now === OTHER_SCREEN) this.#server.warp(target);
    else if (isGrabbed) {
      // A game that turns its view with a drag puts the pointer back after each step.
      const from = isDragging && this.#lastTarget || now;
      this.#server.fake(INPUT.motion, BY_DISTANCE, relativeTo(target, from));
    } else this.#server.fake(INPUT.motion, TO_POINT, target);
    this.#lastTarget = target;
    return { hold, at: await this.#server.pointer(), area: windows.scene.main.area };
  }

  async isGrabbed(windows: GameWindows): Promise<boolean> {
    const isGrabbed = await this.#server.isGrabbed("pointer");
    return isGrabbed && await this.#holdOf(windows, isGrabbed, await this.#server.pointer()) === "grabbed";
  }

  async moveBy(step: Point, windows: GameWindows): Promise<Step> {
    const { id, area } = windows.scene.main;
    const from = await this.putOnGame(windows);
    const to = moved(from, step);
    const isGrabbed = await this.#server.isGrabbed("pointer");
    if (!this.#isPrivate && !isGrabbed) await this.#windowAt(to, windows);
    this.#server.fake(INPUT.motion, BY_DISTANCE, step);
    // Not every game that grabs the pointer confines it, and the next click is meant for the game.
    if (await this.#focus.at(to, windows.scene) === undefined) this.#server.warp(nearestIn(area, to));
    const mayBeRaw = isGrabbed && await this.#server.usesXInput(id);
    return { distance: step, to: await this.#server.pointer(), isFromCentre: isCentreOf(area, from), mayBeRaw };
  }

  /** Moves the pointer by a pixel, and with a step of -1 back. XWayland knows where it is only over an X window. */
  async nudge(step: 1 | -1, windows: GameWindows): Promise<{ to: Point; now: Point }> {
    const [server, { display }] = [this.#server, windows.survey];
    let from = await server.pointer();
    const isOnGame = await this.#focus.at(from, windows.scene) !== undefined;
    if (from === OTHER_SCREEN || (!isOnGame && server.has("XWAYLAND"))) {
      from = centreOf(overlap(windows.scene.main.area, display) ?? display);
      server.warp(from);
    }
    // A pointer that is confined may be at an edge, so the first step leads inwards.
    if (step === 1) this.#inwards = from.x < centreOf(isOnGame ? windows.scene.main.area : display).x ? 1 : -1;
    const by = { x: step * this.#inwards, y: 0 };
    const to = moved(from, by);
    if (await server.isGrabbed("pointer")) server.fake(INPUT.motion, BY_DISTANCE, by);
    else server.fake(INPUT.motion, TO_POINT, to);
    return { to, now: await server.pointer() };
  }

  /** The game's window under the pointer. Fails if there is none. */
  async pointedAt(windows: GameWindows): Promise<XSurface> {
    return await this.#windowAt(await this.#server.pointer(), windows);
  }

  /** Where the pointer is, after putting it on the game if it was elsewhere. */
  async putOnGame(windows: GameWindows): Promise<Point> {
    const point = await this.#server.pointer();
    if (await this.#focus.at(point, windows.scene) !== undefined) return point;
    const { area } = windows.scene.main;
    const centre = this.#bringOntoDisplay(centreOf(overlap(area, windows.survey.display) ?? area), windows);
    await this.#windowAt(centre, windows);
    if (point === OTHER_SCREEN || await this.#server.isGrabbed("pointer")) this.#server.warp(centre);
    else this.#server.fake(INPUT.motion, TO_POINT, centre);
    return centre;
  }

  press(button: Button): void {
    this.#held.add(button);
    this.presses++;
    this.#server.fake(INPUT.buttonDown, BUTTONS[button]);
  }

  release(button: Button): void {
    if (this.#held.delete(button)) this.#server.fake(INPUT.buttonUp, BUTTONS[button]);
  }

  releaseAll(): void {
    for (const button of this.#held) this.release(button);
  }

  turnWheel(direction: "up" | "down"): void {
    this.#server.fake(INPUT.buttonDown, BUTTONS[direction]);
    this.#server.fake(INPUT.buttonUp, BUTTONS[direction]);
  }

  async #holdOf({ scene, survey }: GameWindows, isGrabbed: boolean, pointer: Point): Promise<Arrival["hold"]> {
    const { id, area } = scene.main;
    const isCentred = isCentreOf(area, pointer);
    if (scene.shown.length > 1 || !(isGrabbed || isCentred)) return undefined;
    const cursor = await this.#server.cursor();
    // A menu that is drawn inside the window grabs the pointer too, and shows where it is.
    if (cursor === "chosen") return undefined;
    // So does a game that fills the screen, only to keep the pointer from another monitor.
    const isFullScreen = area.width >= survey.display.width && area.height >= survey.display.height;
    if (isGrabbed && (!isFullScreen || await this.#server.usesXInput(id))) return "grabbed";
    return isCentred && cursor === "hidden" ? "centred" : undefined;
  }

  async #windowAt(point: Point, { scene, survey }: GameWindows): Promise<XSurface> {
    if (!contains(survey.display, point)) throw offTheDisplay();
    const surface = await this.#focus.at(point, scene);
    if (surface !== undefined) return surface;
    throw missed(point, scene);
  }

  /** The pointer cannot leave the display, so on our own the game's windows slide until the point is on it. */
  #bringOntoDisplay(point: Point, { scene, survey: { display, hasManager } }: GameWindows): Point {
    if (!this.#isPrivate || hasManager || contains(display, point)) return point;
    const { bounds } = scene;
    const slide = (at: number, start: number, length: number, room: number): number => {
      if (at >= 0 && at < room) return 0;
      const [flushStart, flushEnd] = [-start, room - start - length];
      const [least, most] = [Math.min(flushStart, flushEnd), Math.max(flushStart, flushEnd)];
      return Math.max(least, Math.min(most, (room >> 1) - at));
    };
    const by = {
      x: slide(point.x, bounds.x, bounds.width, display.width),
      y: slide(point.y, bounds.y, bounds.height, display.height),
    };
    for (const { id, area, border } of scene.shown) {
      this.#server.place(id, { ...area, ...moved(area, { x: by.x - border, y: by.y - border }) });
    }
    return moved(point, by);
  }
}
