import { crop, type Picture, type Point, type Rectangle, type Size } from "../picture/picture.ts";
import { boundsOf, centreOf, overlap } from "../picture/rectangle.ts";
import { fitted, scale } from "../picture/scale.ts";
import { HostError } from "../service/host_error.ts";
import type { JsonObject } from "../text/json.ts";
import type { Frame, Span, TextFrame } from "./screen.ts";

/** How a client wants a frame shown. */
export interface LookOptions {
  /** `[x, y, width, height]`. */
  region?: number[];
  styles?: boolean;
  /** How many times larger to make a picture. */
  zoom?: number;
}

export function isText(frame: Frame): frame is TextFrame {
  return "rows" in frame;
}

export function requirePicture({ isUndrawn }: Frame): void {
  if (!isUndrawn) return;
  throw new HostError(
    "failed",
    "the game runs with --headless, and so draws no picture: use screen/read, or take that out of game.command",
  );
}

/** The result that was last asked of each picture. Calls that end together want the same. */
const results = new WeakMap<Picture, { key: string; result: Promise<JsonObject> }>();
/** Pictures are encoded one at a time, since each takes several copies. */
let encoding: Promise<unknown> = Promise.resolve();

/** A frame as a client sees it: scaled to `max_image`, with coordinates to match. */
export class ScaledFrame {
  readonly frame: Frame;
  readonly #longest: number;
  readonly #size: Size;

  constructor(frame: Frame, longest: number) {
    this.frame = frame;
    this.#longest = longest;
    this.#size = isText(frame) ? frame : fitted(frame, longest);
  }

  /** The frame's pixel under the middle of a pixel of the picture. */
  point({ x, y }: Point): Point {
    const { width, height } = this.#size;
    if (x < 0 || y < 0 || x >= width || y >= height) throw this.#outside(`the point ${x}, ${y} is`);
    return this.#mapped({ x: Math.floor(x) + 0.5, y: Math.floor(y) + 0.5 }, Math.floor);
  }

  /** The pixel of the picture that is nearest to a point. */
  nearest({ x, y }: Point): Point {
    const within = (value: number, side: number): number => Math.max(0, Math.min(side - 1, Math.floor(value)));
    return { x: within(x, this.#size.width), y: within(y, this.#size.height) };
  }

  /** A distance in the picture, in the frame's pixels. */
  distance(distance: Point): Point {
    return this.#mapped(distance, Math.round);
  }

  /** All of the frame, in its own pixels. */
  get whole(): Rectangle {
    return boundsOf(this.frame);
  }

  /** A part of the frame, in the picture's pixels. */
  box({ x, y, width, height }: Rectangle): Rectangle {
    const [across, down] = [this.#size.width / this.frame.width, this.#size.height / this.frame.height];
    const [left, top] = [Math.floor(x * across), Math.floor(y * down)];
    const right = Math.min(this.#size.width, Math.ceil((x + width) * across));
    const bottom = Math.min(this.#size.height, Math.ceil((y + height) * down));
    return { x: left, y: top, width: right - left, height: bottom - top };
  }

  /** The middle of a part of the frame, for a message. */
  place(part: Rectangle): string {
    const { x, y } = centreOf(this.box(part));
    return `x=${x} y=${y}`;
  }

  /** A window's whole picture, as the client gets it. */
  picture(): Promise<Picture> {
    return scale(this.frame as Picture, this.#size);
  }

  /** The result of `screen/look`. */
  result({ region, styles, zoom = 1 }: LookOptions): Promise<JsonObject> | JsonObject {
    const frame = this.frame;
    const part = region && this.part(region);
    if (isText(frame)) return textResult(frame, part, styles);
    requirePicture(frame);
    const [key, last] = [JSON.stringify([this.#longest, part, zoom]), results.get(frame)];
    if (last?.key === key) return last.result;
    const result = encoding.then(() => this.#pictureResult(frame, part, zoom));
    encoding = result.then(() => {}, () => results.delete(frame));
    results.set(frame, { key, result });
    return result;
  }

  async #pictureResult(picture: Picture, part: Rectangle | undefined, zoom: number): Promise<JsonObject> {
    const { encodeView } = await import("../picture/unblended.ts");
    const { width, height } = part ?? picture;
    const size = fitted({ width: width * zoom, height: height * zoom }, this.#longest);
    const file = await encodeView(picture, (whole) => scale(part ? crop(whole, part) : whole, size));
    return { mimeType: "image/png", data: file.toString("base64"), ...size };
  }

  /** A client's region, in the frame's pixels. It must lie inside the picture. */
  part(region: number[]): Rectangle {
    const [x, y, width, height] = region;
    const [part] = this.parts([region]);
    if (x < 0 || y < 0 || x + width > this.#size.width || y + height > this.#size.height || part === undefined) {
      throw this.#outside(`the region [${region.join(", ")}], as [x, y, width, height], reaches`);
    }
    return part;
  }

  /** As much of each of a client's regions as the frame has. */
  parts(regions: number[][] = []): Rectangle[] {
    return regions.flatMap((region) => {
      const [x, y, width, height] = region;
      if (width < 1 || height < 1) {
        throw new HostError("bad-arguments", `the region [${region.join(", ")}] is empty: give [x, y, width, height]`);
      }
      const [from, to] = [this.distance({ x, y }), this.distance({ x: x + width, y: y + height })];
      return overlap({ ...from, width: to.x - from.x, height: to.y - from.y }, this.whole) ?? [];
    });
  }

  #mapped({ x, y }: Point, round: (value: number) => number): Point {
    const [frame, size] = [this.frame, this.#size];
    return { x: round(x * frame.width / size.width), y: round(y * frame.height / size.height) };
  }

  #outside(what: string): HostError {
    const { width, height } = this.#size;
    const whole = `${isText(this.frame) ? "terminal" : "picture"}, which is ${width}x${height}`;
    const fix = `keep x from 0 to ${width - 1}, and y from 0 to ${height - 1}`;
    return new HostError("bad-arguments", `${what} outside the ${whole}: ${fix}`);
  }
}

export function textResult(frame: TextFrame, part: Rectangle | undefined, styles = false): JsonObject {
  const { x: left, y: top, width, height } = part ?? boundsOf(frame);
  const blocks = blocksOf(frame);
  const drawsBlocks = styles && blocks.length > 0;
  const rows = part === undefined && !drawsBlocks
    ? frame.rows
    : (drawsBlocks ? withBlocks(frame, blocks) : frame.cells).slice(top, top + height).map((cells) =>
      cells.slice(left, left + width).join("").trimEnd()
    );
  const touches = (span: Point & { width: number }): boolean =>
    span.y >= top && span.y < top + height && span.x < left + width && span.x + span.width > left;
  return {
    text: rows.join("\n").trimEnd(),
    cursor: frame.cursor,
    ...frame.isCursorHidden && { cursorHidden: true },
    ...styles && { styles: frame.spans.filter(touches) },
    ...!styles && blocks.length > 0 &&
      { hint: "This screen has shapes made of coloured spaces: styles = true shows them." },
  };
}

/** The spans of spaces that only their colour shows, without the ground of the screen, of a bar or of a label. */
function blocksOf({ spans, width, height }: TextFrame): Span[] {
  const [blanks, labels]: Span[][] = [[], []];
  const areas = new Map<string | undefined, number>();
  for (const span of spans) {
    const ground = groundOf(span);
    areas.set(ground, (areas.get(ground) ?? 0) + span.width);
    if (ground !== undefined) (span.text.trim() === "" ? blanks : labels).push(span);
  }
  const rows: Span[][] = [];
  for (const label of labels) (rows[label.y] ??= []).push(label);
  const padsLabel = (blank: Span): boolean =>
    [-1, 0, 1].some((step) =>
      rows[blank.y + step]?.some((label) =>
        label.x <= blank.x + blank.width && blank.x <= label.x + label.width && groundOf(label) === groundOf(blank)
      )
    );
  return blanks.filter((blank) => areas.get(groundOf(blank))! < width * height / 3 && !padsLabel(blank));
}

/** Names the colour behind a span, if it has one of its own. */
function groundOf({ style }: Span): string | undefined {
  return style.startsWith("inverse") ? style : / ?\bon (.*)/.exec(style)?.[1];
}

/** Whether two frames of a terminal differ only in what a result without `styles` leaves out. */
export function differOnlyInStyle(one: Frame, other: Frame): boolean {
  if (!isText(one) || !isText(other)) return false;
  return one.rows.join("\n") === other.rows.join("\n") && JSON.stringify(one.spans) !== JSON.stringify(other.spans);
}

function withBlocks(frame: TextFrame, blocks: Span[]): string[][] {
  const cells = frame.cells.map((row) => [...row]);
  for (const { x, y, width } of blocks) cells[y].fill("█", x, x + width);
  return cells;
}
