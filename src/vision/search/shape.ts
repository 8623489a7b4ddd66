// What is left of a picture without its colours: where its edges are.
import { colourDistance, type Picture, pixelsOf, type Size } from "../../picture/picture.ts";

/** Neighbours that are this many levels apart have a strong edge between them. Brighter light can merge closer ones. */
export const STRONG = 24;
/** A faint picture has a shape too: in its edges of half its strongest, but of no fewer levels than this. */
const LEAST_STRONG = 10;
/** With fewer strong edges, across or down, nothing holds a shape in its place. */
const LEAST_EDGES = 4;
/** Probes come from the cells of a grid with this many columns and rows. */
const GRID = 6;
const LEAST_PROBES = 32;

export interface Edges extends Size {
  readonly pixels: Uint32Array;
  /** Two for each pixel: how far it is from its neighbour on the right, and from the one below. */
  readonly steps: Uint8Array;
}

/** A patch that is ready to be looked for. */
export interface Shape extends Edges {
  /** For each step, whether both of its pixels count. */
  readonly counts: Uint8Array;
  readonly strong: number;
  /** Pairs of steps, far apart: a strong one, then a calm one. */
  readonly probes: number[];
}

export function blankEdges(picture: Picture): Edges {
  const { width, height } = picture;
  return { width, height, pixels: pixelsOf(picture), steps: new Uint8Array(2 * width * height) };
}

export function measureRow({ width, height, pixels, steps }: Edges, y: number): void {
  const below = y + 1 < height ? width : 0;
  for (let at = y * width, last = at + width - 1; at <= last; at++) {
    const pixel = pixels[at];
    if (at < last && pixels[at + 1] !== pixel) steps[2 * at] = colourDistance(pixel, pixels[at + 1]);
    if (pixels[at + below] !== pixel) steps[2 * at + 1] = colourDistance(pixel, pixels[at + below]);
  }
}

/** Nothing, if there is too little to know the patch by. */
export function shapeOf(patch: Picture): Shape | undefined {
  const edges = blankEdges(patch);
  const { width, height, pixels, steps } = edges;
  // A part of a frame may have 0 in every fourth byte, and is opaque all the same.
  const hasAlpha = pixels.some((pixel) => pixel >>> 24 !== 0);
  const isThere = (at: number): boolean => !hasAlpha || pixels[at] >>> 24 !== 0;
  const counts = new Uint8Array(steps.length);
  let strongest = 0;
  for (let y = 0; y < height; y++) {
    measureRow(edges, y);
    for (let x = 0, at = y * width; x < width; x++, at++) {
      counts[2 * at] = Number(x + 1 < width && isThere(at) && isThere(at + 1));
      counts[2 * at + 1] = Number(y + 1 < height && isThere(at) && isThere(at + width));
      strongest = Math.max(strongest, steps[2 * at] *= counts[2 * at], steps[2 * at + 1] *= counts[2 * at + 1]);
    }
  }
  const strong = Math.min(STRONG, Math.max(LEAST_STRONG, strongest / 2));
  const found = [0, 0];
  for (let step = 0; step < steps.length; step++) if (steps[step] >= strong) found[step & 1]++;
  if (Math.min(...found) < LEAST_EDGES) return undefined;
  return { ...edges, counts, strong, probes: probesOf(edges, counts, strong) };
}

function probesOf({ width, height, steps }: Edges, counts: Uint8Array, strong: number): number[] {
  const [edges, calms]: number[][] = [[], []];
  const border = (cell: number, side: number): number => Math.floor(cell * side / GRID);
  // Each cell has two turns, across and down, and those that follow each other are far apart.
  for (let turn = 0; turn < 2 * GRID * GRID; turn++) {
    const cell = (14 + (turn >> 1) * 11 + (turn & 1) * 15) % (GRID * GRID);
    const [column, row] = [cell % GRID, Math.floor(cell / GRID)];
    let most = -1, least = -1;
    for (let y = border(row, height); y < border(row + 1, height); y++) {
      const end = 2 * (y * width + border(column + 1, width));
      for (let step = 2 * (y * width + border(column, width)) + (turn & 1); step < end; step += 2) {
        if (!counts[step]) continue;
        if (most < 0 || steps[step] > steps[most]) most = step;
        if (least < 0 || steps[step] < steps[least]) least = step;
      }
    }
    if (steps[most] >= strong) edges.push(most);
    if (steps[least] < strong / 4) calms.push(least);
  }
  // A small mark lies in few cells, and needs as many probes as a large one.
  const all: number[] = [];
  for (let step = 0; edges.length < LEAST_PROBES && step < steps.length; step++) {
    if (steps[step] >= strong && !edges.includes(step)) all.push(step);
  }
  const stride = Math.ceil(all.length / (LEAST_PROBES - edges.length));
  edges.push(...all.filter((_, index) => index % stride === 0));
  return edges.flatMap((edge, index) => [edge, calms[index % calms.length] ?? -1]);
}
