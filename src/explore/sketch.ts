// A picture, cut down to which colours are where, and to the shapes that may be buttons.
import { type Picture, pixelsOf, type Rectangle, type Size } from "../picture/picture.ts";
import { boundsOf, centreOf, contains, overlap } from "../picture/rectangle.ts";

const GRID = { columns: 20, rows: 15 };
/** About this many points of a row are looked at. */
const SAMPLES = 160;
/** A colour with less of a cell than this is an edge, or dust. */
const LEAST_SHARE = 0.06;
const COLOURS = 512;
/** A button is at most this many times as high as its label. */
const BUTTON_LINES = 5;
/** In points that are looked at. */
const SHAPE = { shortestSide: 3, leastFill: 0.4, most: 40 };

export interface Sketch {
  size: Size;
  /** Each is a cell and a colour that it has. */
  marks: Set<number>;
  /** Around the patches of one colour, the largest first. */
  patches: Rectangle[];
  /** The same only for pictures that are the same. */
  hash: string;
  /** The same for each cell. */
  cells: Int32Array;
}

/** A picture as every `step`th of its pixels, with three bits each of red, green and blue. */
interface Coarse {
  colours: Uint16Array;
  width: number;
  height: number;
  step: number;
}

export function sketchOf(picture: Picture): Sketch {
  const [pixels, cells] = [pixelsOf(picture), new Int32Array(GRID.columns * GRID.rows)];
  for (let y = 0, at = 0; y < picture.height; y++) {
    for (let x = 0; x < picture.width; x++, at++) {
      const cell = cellOf(x, y, picture);
      cells[cell] = Math.imul(cells[cell], 0x01000193) ^ pixels[at] & 0xffffff;
    }
  }
  const coarse = coarsened(picture);
  return {
    size: { width: picture.width, height: picture.height },
    marks: marksOf(coarse),
    patches: patchesOf(coarse),
    hash: hashOf(cells),
    cells,
  };
}

export function colourOf(mark: number): number {
  return mark % COLOURS;
}

export function coloursOf(sketch?: Sketch): Set<number> {
  return new Set([...sketch?.marks ?? []].map(colourOf));
}

/** Those that more than one cell has. */
export function widerColoursOf(sketch?: Sketch): Set<number> {
  const seen = new Set<number>();
  return new Set([...sketch?.marks ?? []].map(colourOf).filter((colour) => seen.size === seen.add(colour).size));
}

/** A mark's cell. */
export function placeOf(mark: number): number {
  return Math.floor(mark / COLOURS);
}

/** The cells that some rectangles touch. */
export function cellsUnder({ size }: Sketch, areas: Rectangle[]): Set<number> {
  const cells = new Set<number>();
  for (const area of areas) {
    const { x, y, width, height } = overlap(area, boundsOf(size)) ?? { x: 0, y: 0, width: 0, height: 0 };
    const [first, last] = [cellOf(x, y, size), width === 0 ? -1 : cellOf(x + width - 1, y + height - 1, size)];
    for (let cell = first; cell <= last; cell++) {
      if (cell % GRID.columns >= first % GRID.columns && cell % GRID.columns <= last % GRID.columns) cells.add(cell);
    }
  }
  return cells;
}

/** The patch that is a line's button, if it has one. */
export function buttonOf({ patches }: Sketch, line: Rectangle): Rectangle | undefined {
  return patches.findLast((it) =>
    contains(it, centreOf(line)) && it.height >= line.height && it.height <= BUTTON_LINES * line.height
  );
}

export function hashOf(numbers: Iterable<number>): string {
  let [one, other] = [0, 0];
  for (const number of numbers) {
    one = Math.imul(one ^ number, 0x01000193) + 1;
    other = Math.imul(other + number, 0x2c1b3c6d) ^ other >>> 15;
  }
  return `${one} ${other}`;
}

/** The share of cells that differ at all. */
export function differenceOf({ cells }: Sketch, other: Sketch | undefined): number {
  return cells.filter((cell, at) => cell !== other?.cells[at]).length / cells.length;
}

function cellOf(x: number, y: number, { width, height }: Size): number {
  return (y * GRID.rows / height | 0) * GRID.columns + (x * GRID.columns / width | 0);
}

function coarsened(picture: Picture): Coarse {
  const [pixels, step] = [pixelsOf(picture), Math.ceil(picture.width / SAMPLES)];
  const [width, height] = [Math.ceil(picture.width / step), Math.ceil(picture.height / step)];
  const colours = Uint16Array.from({ length: width * height }, (_, at) => {
    const pixel = pixels[Math.floor(at / width) * step * picture.width + at % width * step];
    return (pixel >> 15 & 0o700) | (pixel >> 10 & 0o070) | (pixel >> 5 & 0o007);
  });
  return { colours, width, height, step };
}

function marksOf(coarse: Coarse): Set<number> {
  const { colours, width } = coarse;
  const counts = new Map<number, number>();
  colours.forEach((colour, at) => {
    const mark = cellOf(at % width, Math.floor(at / width), coarse) * COLOURS + colour;
    counts.set(mark, (counts.get(mark) ?? 0) + 1);
  });
  const least = LEAST_SHARE * colours.length / (GRID.columns * GRID.rows);
  return new Set([...counts].filter(([, count]) => count >= least).map(([mark]) => mark).sort((a, b) => a - b));
}

function patchesOf({ colours, width, height, step }: Coarse): Rectangle[] {
  const isTaken = new Uint8Array(colours.length);
  const found: { patch: Rectangle; area: number }[] = [];
  for (let first = 0; first < colours.length; first++) {
    if (isTaken[first]) continue;
    const patch = [first];
    let [left, right, top, bottom] = [width, 0, height, 0];
    isTaken[first] = 1;
    for (const at of patch) {
      const [x, y] = [at % width, Math.floor(at / width)];
      [left, right, top, bottom] = [Math.min(left, x), Math.max(right, x), Math.min(top, y), Math.max(bottom, y)];
      for (const next of [x > 0 ? at - 1 : at, x < width - 1 ? at + 1 : at, at - width, at + width]) {
        if (colours[next] === colours[first] && !isTaken[next]) isTaken[patch[patch.push(next) - 1]] = 1;
      }
    }
    const [across, down] = [right - left + 1, bottom - top + 1];
    const isSolid = patch.length >= SHAPE.leastFill * across * down;
    if (isSolid && Math.min(across, down) >= SHAPE.shortestSide && across * down < colours.length / 4) {
      const box = { x: left * step, y: top * step, width: across * step, height: down * step };
      found.push({ patch: box, area: patch.length });
    }
  }
  return found.sort((a, b) => b.area - a.area).slice(0, SHAPE.most).map(({ patch }) => patch);
}
