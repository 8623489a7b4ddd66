import { blankPicture, MOST_PIXELS, paste, type Picture, type Point, type Rectangle } from "../../picture/picture.ts";
import { centreOf, contains, grown, overlap, union } from "../../picture/rectangle.ts";
import type { HostError } from "../../service/host_error.ts";
import { besideTheGame, covered, noWindow, noWindowTitled, severalTitled, tooLarge } from "./failures.ts";
import { blend, isTranslucent, type Layer } from "./layer.ts";

/** A visible top-level window of any program, as X11 or Windows describes it. */
export interface Surface {
  readonly id: number;
  /** What is inside its frame, in pixels of the display. */
  readonly area: Rectangle;
  readonly title: string;
  /** Its process, or a negative number for a program whose process is not known. */
  readonly process: number;
  /** A `popup` is a menu or a list that drops down: it has no frame, and never takes the focus. */
  readonly role: "normal" | "dialog" | "splash" | "popup" | "tooltip";
  /** The window that it is a dialog of. */
  readonly parent?: number;
}

/** The game's windows at one moment. */
export interface Scene<S extends Surface> {
  readonly main: S;
  /** The main window with its menus and dialogs, from the bottom up. */
  readonly shown: readonly S[];
  /** What the picture covers. A menu that hangs over the main window's edge makes it larger. */
  readonly bounds: Rectangle;
}

/** How the game's windows are told from the others. */
export interface SceneOptions {
  title?: RegExp;
  gameProcesses(): number[];
  /** Whether only the game was given the way to this display. */
  isPrivate: boolean;
}

/** Toolkits keep windows of up to this size for their own purposes. */
const HELPER_SIDE = 16;
const MAIN_ROLES: readonly Surface["role"][] = ["normal", "dialog", "splash", "popup"];

/** Picks the game's windows from all that a display shows, and remembers where the last picture lay. */
export class SceneFinder {
  readonly #options: SceneOptions;
  /** Whether each process that has a window is the game's. Listing processes costs more than a picture does. */
  #isGame = new Map<number, boolean>();
  #isLaunched = false;
  #pictured?: { main: number; offset: Point };

  constructor(options: SceneOptions) {
    this.#options = options;
  }

  /** `all` is from the bottom up. Fails as `unavailable` while the game has no window. */
  find<S extends Surface>(all: readonly S[], display: Rectangle): Scene<S> {
    const { title } = this.#options;
    const eligible = this.#eligible(all.filter((it) => !isHelper(it)));
    const candidates = eligible.filter((it) => title === undefined || it.title.search(title) >= 0);
    const main = MAIN_ROLES.map((role) => largest(candidates.filter((it) => it.role === role))).find(Boolean);
    if (main === undefined) throw title === undefined ? noWindow() : noWindowTitled(title);
    const isStranger = !this.#isLaunched && !this.#options.isPrivate;
    if (isStranger && candidates.some((it) => it.process !== main.process)) throw severalTitled(title!);

    const related = title === undefined ? eligible : familyOf(main, eligible);
    const shown = related.filter((it) => it === main || overlap(it.area, display) || overlap(it.area, main.area));
    // A tooltip comes and goes by itself, and must not move the coordinates that the agent has just read.
    const bounds = shown.filter((it) => it.role !== "tooltip").map((it) => it.area).reduce(union);
    if (bounds.width * bounds.height > MOST_PIXELS) throw tooLarge(bounds);
    return { main, shown, bounds };
  }

  /** Notes the scene that a picture was taken of. */
  pictured({ main, bounds }: Scene<Surface>): void {
    this.#pictured = { main: main.id, offset: { x: bounds.x - main.area.x, y: bounds.y - main.area.y } };
  }

  /** Where a point of the last picture is on the display now, also if the window has moved since. */
  locate(point: Point, { main, bounds }: Scene<Surface>): Point {
    const corner = this.#pictured?.main === main.id ? moved(main.area, this.#pictured.offset) : bounds;
    return moved(point, corner);
  }

  #eligible<S extends Surface>(all: S[]): S[] {
    const isGame = ({ process }: S): boolean | undefined => this.#isGame.get(process);
    if (all.length > 0 && !all.some(isGame) || all.some((it) => isGame(it) === undefined)) {
      const running = new Set(this.#options.gameProcesses());
      this.#isLaunched = running.size > 0;
      this.#isGame = new Map(all.map(({ process }) => [process, running.has(process)]));
    }
    const own = all.filter(isGame);
    if (own.length > 0) return own;
    // While a launched game has no window yet, a browser tab or a terminal with its name must not stand in for it.
    return this.#options.isPrivate || (this.#options.title !== undefined && !this.#isLaunched) ? all : [];
  }
}

export function isHelper({ area }: Surface): boolean {
  return Math.max(area.width, area.height) <= HELPER_SIDE;
}

/** Whether a window of this role has a frame on a desktop, and takes the focus. */
export function isFramed(role: Surface["role"]): boolean {
  return role === "normal" || role === "dialog";
}

/** One picture from those of a scene's windows. What none of them covers is black. */
export function compose(
  { shown, bounds }: Scene<Surface>,
  layers: readonly Layer[],
): Picture & { unblended?: Picture } {
  // Only black is behind the lowest, and a game that fades as a whole must stay readable.
  const areBlended = layers.map((layer, index) => index === 0 ? layer.shape !== undefined : isTranslucent(layer));
  const drawn = (blends: boolean): Picture => {
    if (layers.length === 1 && !blends) return layers[0];
    const picture = blankPicture(bounds);
    shown.forEach(({ area, role }, index) => {
      const [layer, at] = [layers[index], relativeTo(area, bounds)];
      if (blends && areBlended[index]) return blend(picture, index === 0 ? { ...layer, opacity: 1 } : layer, at);
      // Without its frame, a dialog would melt into a window of the same colour.
      const outline = grown(area, 1);
      if (index > 0 && isFramed(role)) paste(picture, blankPicture(outline), relativeTo(outline, bounds));
      paste(picture, layer, at);
    });
    return picture;
  };
  return areBlended.includes(true) ? { ...drawn(true), unblended: drawn(false) } : drawn(false);
}

/** Why a click at a point of the display would not go to the game. */
export function missed(point: Point, { shown }: Scene<Surface>): HostError {
  return shown.some(({ area }) => contains(area, point)) ? covered() : besideTheGame();
}

export function moved(point: Point, by: Point): Point {
  return { x: point.x + by.x, y: point.y + by.y };
}

/** A point as seen from another. */
export function relativeTo(point: Point, origin: Point): Point {
  return { x: point.x - origin.x, y: point.y - origin.y };
}

/** The point of a rectangle that is nearest to a point. */
export function nearestIn({ x, y, width, height }: Rectangle, point: Point): Point {
  return { x: Math.max(x, Math.min(x + width - 1, point.x)), y: Math.max(y, Math.min(y + height - 1, point.y)) };
}

export function isAt(a: Point, b: Point): boolean {
  return a.x === b.x && a.y === b.y;
}

/** Games differ in how they round. */
export function isCentreOf(area: Rectangle, point: Point): boolean {
  const { x, y } = relativeTo(point, centreOf(area));
  return Math.hypot(x, y) < 3;
}

/** A window with its dialogs and menus, but not the other windows of its program, which may be a browser. */
function familyOf<S extends Surface>(main: S, all: S[]): S[] {
  const family = new Set([main]);
  const belongsTo = (member: S, it: S): boolean => {
    if (it.process !== main.process) return false;
    if (all.some(({ id }) => id === it.parent)) return it.parent === member.id;
    return it.role !== "normal" && overlap(it.area, grown(member.area, HELPER_SIDE)) !== undefined;
  };
  for (const member of family) for (const it of all) if (belongsTo(member, it)) family.add(it);
  return all.filter((it) => family.has(it));
}

/** Of equals, the uppermost. */
function largest<S extends Surface>(surfaces: S[]): S | undefined {
  return surfaces.toSorted((a, b) => a.area.width * a.area.height - b.area.width * b.area.height).at(-1);
}
