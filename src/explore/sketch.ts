// A picture, cut down to which colours are where, and to the shapes that may be buttons.
import { type Picture, pixelsOf, type Point, type Rectangle, type Size } from "../picture/picture.ts";

const GRID = { columns: 20, rows: 15 };
/** About this many points of a row are looked at. */
const SAMPLES = 160;
/** A colour with less of a cell than this is an edge, or dust. */
const LEAST_SHARE = 0.06;
const COLOURS = 512;
/** In points that are looked at. */
const SHAPE = { shortestSide: 3, leastFill: 0.4, most: 40 };

export interface Sketch {
  size: Size;
  /** Each is a cell and a colour that it has. */
  marks: Set<number>;
  /** The middles of patches of one colour, the largest first. */
  spots: Point[];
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
    spots: spotsOf(coarse),
    hash: hashOf(cells),
    cells,
  };
}

export function colourOf(mark: number): number {
  return mark % COLOURS;
}

/** A mark's cell. */
export function placeOf(mark: number): number {
  return Math.floor(mark / COLOURS);
}

/** The cells of some lines of text. */
export function cellsUnder({ cells, size }: Sketch, lines: Rectangle[]): number[] {
  return lines.flatMap(({ x, y, width, height }) => {
    const [first, last] = [cellOf(x, y, size), cellOf(Math.min(x + width, size.width) - 1, y + height - 1, size)];
    const [left, right] = [first % GRID.columns, last % GRID.columns];
    return [...cells.keys()].filter((cell) =>
      cell >= first && cell <= last && cell % GRID.columns >= left && cell % GRID.columns <= right
    );
  });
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

function spotsOf({ colours, width, height, step }: Coarse): Point[] {
  const isTaken = new Uint8Array(colours.length);
  const found: (Point & { area: number })[] = [];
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
      found.push({ x: (left + right) * step >> 1, y: (top + bottom) * step >> 1, area: patch.length });
    }
  }
  return found.sort((a, b) => b.area - a.area).slice(0, SHAPE.most).map(({ x, y }) => ({ x, y }));
}
