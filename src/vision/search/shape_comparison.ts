// Whether a place has the edges and the flat areas of a patch, in whatever colours. As with an exact match, one small
// spot that differs rules it out, which a score over the whole would hardly notice.
import { colourDistance } from "../../picture/picture.ts";
import { type Edges, type Shape, STRONG } from "./shape.ts";

/** An edge has gone if it is this many times weaker, and no more than `levels`. */
const GONE = { times: 16, levels: 2 };
/** One that is this many times weaker may be the grain of what it covered, or the side of another letter. */
const FADED = 4;
/** It is still an edge if this many others within `reach` pixels have faded alike, give or take a `share`. */
const COMPANY = { count: 3, reach: 2, share: 0.12 };
/** A blurred edge is measured over this many pixels. */
const SPAN = 4;
/** One other pixel makes four faults. Fewer in 3x3 pixels are chance: a new colour meets its like in a texture. */
const FAULTS = 3;
/** How well the strengths of all edges must correlate. This tells textures apart, which have faint edges everywhere. */
const LEAST_LIKENESS = 0.6;
/** An area is flat, though shaded, if its neighbours are no more levels apart. */
const FLAT = 6;
/** Flat areas that are this many levels apart differ. */
const DIFFERENT = 12;
const ROOTS = Float32Array.from({ length: 256 }, (_, level) => Math.sqrt(level));
const LIGHTS = Float32Array.from({ length: 256 }, (_, level) => (level / 255) ** 2.2);

/** The patch, or the place in a picture whose top left pixel has the index `origin`. */
interface Side extends Edges {
  origin: number;
  readonly strong: number;
}

export class ShapeComparison {
  readonly #shape: Shape;
  readonly #patch: Side;
  readonly #place: Side;
  readonly #probes: Int32Array;
  /** The pixel that last ruled a place out. Among repeating tiles it rules the next out too. */
  #culprit = { x: 0, y: 0 };

  constructor(picture: Edges, shape: Shape) {
    const side = ({ width, height, pixels, steps }: Edges, strong: number): Side => {
      return { width, height, pixels, steps, strong, origin: 0 };
    };
    this.#shape = shape;
    this.#patch = side(shape, shape.strong);
    this.#place = side(picture, STRONG);
    const rowGap = 2 * (picture.width - shape.width);
    this.#probes = Int32Array.from(shape.probes, (it) => it < 0 ? it : it + rowGap * Math.floor(it / 2 / shape.width));
  }

  /** The first place from `from` and before `to` whose probes find edges, and calm between them. Or `to`. */
  nextLikely(from: number, to: number): number {
    const probes = this.#probes, { steps } = this.#place;
    places: for (let place = from; place < to; place++) {
      let misses = 0, edges = 0, calms = 0;
      for (let each = 0; each < probes.length; each += 2) {
        const edge = steps[2 * place + probes[each]];
        const calm = probes[each + 1] < 0 ? 0 : steps[2 * place + probes[each + 1]];
        edges += edge;
        calms += calm;
        if (edge <= GONE.levels) misses++;
        if (calm >= STRONG) misses++;
        if (misses > 1 + (each >> 4) || (each >= 6 && edges < 2 * calms)) continue places;
      }
      return place;
    }
    return to;
  }

  /** Orders neighbouring places: it is highest where the edges lie just on the probes. */
  sharpness(place: number): number {
    const { steps } = this.#place;
    return this.#probes.reduce((sum, it, each) => it < 0 ? sum : sum + steps[2 * place + it] * (each & 1 ? -1 : 1), 0);
  }

  matches(place: number): boolean {
    const { width, height } = this.#shape;
    this.#place.origin = place;
    if (this.#differsAround(this.#culprit.x, this.#culprit.y)) return false;
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        if (this.#faultsAt(x, y) === 0 || !this.#differsAround(x, y)) continue;
        this.#culprit = { x, y };
        return false;
      }
    }
    return this.#correlation() >= LEAST_LIKENESS && this.#areasAgree();
  }

  #differsAround(middleX: number, middleY: number): boolean {
    const { width, height } = this.#shape;
    let faults = 0;
    for (let y = Math.max(0, middleY - 1); y <= middleY + 1 && y < height; y++) {
      for (let x = Math.max(0, middleX - 1); x <= middleX + 1 && x < width; x++) faults += this.#faultsAt(x, y);
    }
    return faults >= FAULTS;
  }

  /** How many of a pixel's two edges only one side has. */
  #faultsAt(x: number, y: number): number {
    const patch = this.#patch, place = this.#place;
    let faults = 0;
    for (let down = 0; down < 2; down++) {
      if (!this.#shape.counts[2 * (y * patch.width + x) + down]) continue;
      if (this.#isLost(patch, place, x, y, down) || this.#isLost(place, patch, x, y, down)) faults++;
    }
    return faults;
  }

  #isLost(one: Side, other: Side, x: number, y: number, down: number): boolean {
    const had = stepAt(one, x, y, down), has = stepAt(other, x, y, down);
    if (had <= FADED * has) return false;
    if (had < one.strong) return has <= GONE.levels && this.#isBlurLost(one, other, x, y, down);
    if (isBlendedInLight(one, other, x, y, down)) return false;
    return (has <= GONE.levels && had > GONE.times * has) || !this.#hasCompany(one, other, x, y, has / had);
  }

  #isBlurLost(one: Side, other: Side, x: number, y: number, down: number): boolean {
    const { width, counts } = this.#shape;
    let has = 0;
    for (let each = 0; each < SPAN; each++) {
      const column = x + each * (1 - down), row = y + each * down;
      if (!counts[2 * (row * width + column) + down]) return false;
      has += stepAt(other, column, row, down);
    }
    const at = one.origin + y * one.width + x;
    const had = colourDistance(one.pixels[at], one.pixels[at + SPAN * (down ? one.width : 1)]);
    return had >= STRONG && had > GONE.times * has;
  }

  /** New colours weaken a whole outline in one ratio. */
  #hasCompany(one: Side, other: Side, middleX: number, middleY: number, ratio: number): boolean {
    const { width, height, counts } = this.#shape, { count, reach, share } = COMPANY;
    let alike = 0;
    for (let y = Math.max(0, middleY - reach); y <= middleY + reach && y < height; y++) {
      for (let x = Math.max(0, middleX - reach); x <= middleX + reach && x < width; x++) {
        for (let down = 0; down < 2; down++) {
          const had = stepAt(one, x, y, down), expected = ratio * had;
          if (had < one.strong || !counts[2 * (y * width + x) + down]) continue;
          if (Math.abs(stepAt(other, x, y, down) - expected) <= 1 + share * expected && ++alike > count) return true;
        }
      }
    }
    return false;
  }

  #correlation(): number {
    const { width, height, counts, steps } = this.#shape, place = this.#place;
    let count = 0, ones = 0, others = 0, oneSquares = 0, otherSquares = 0, products = 0;
    for (let y = 0, step = 0; y < height; y++) {
      for (let at = 2 * (place.origin + y * place.width); step < 2 * (y + 1) * width; step++, at++) {
        if (!counts[step]) continue;
        const one = ROOTS[steps[step]], other = ROOTS[place.steps[at]];
        count++;
        ones += one;
        others += other;
        oneSquares += one * one;
        otherSquares += other * other;
        products += one * other;
      }
    }
    // The ones make it 1 where all edges are equal, as in a dither.
    const spreads = (oneSquares - ones * ones / count + 1) * (otherSquares - others * others / count + 1);
    return (products - ones * others / count + 1) / Math.sqrt(spreads);
  }

  /** Whether flat areas that have one colour on one side have one on the other. */
  #areasAgree(): boolean {
    const { width, height, counts } = this.#shape, patch = this.#patch, place = this.#place;
    const [inPlace, inPatch] = [new Map<number, number>(), new Map<number, number>()];
    const isFlat = (x: number, y: number, down: number): boolean =>
      counts[2 * (y * width + x) + down] === 1 &&
      Math.max(stepAt(patch, x, y, down), stepAt(place, x, y, down)) <= FLAT;
    for (let y = 1; y < height - 1; y++) {
      for (let x = 1; x < width - 1; x++) {
        if (!(isFlat(x, y, 0) && isFlat(x, y, 1) && isFlat(x - 1, y, 0) && isFlat(x, y - 1, 1))) continue;
        const one = patch.pixels[y * width + x] & 0xffffff;
        const other = place.pixels[place.origin + y * place.width + x] & 0xffffff;
        if (!isPaired(inPlace, one, other) || !isPaired(inPatch, other, one)) return false;
      }
    }
    return true;
  }
}

function stepAt({ steps, origin, width }: Side, x: number, y: number, down: number): number {
  return steps[2 * (origin + y * width + x) + down];
}

/**
 * A game that blends in linear light, and not in levels, draws light text bolder than dark text. The edge is then in the
 * next pixel, and this step has not faded in light.
 */
function isBlendedInLight(one: Side, other: Side, x: number, y: number, down: number): boolean {
  const beside = (by: number): number => stepAt(other, x + by * (1 - down), y + by * down, down) ?? 0;
  return FADED * Math.max(beside(-1), beside(1)) >= stepAt(one, x, y, down) &&
    FADED * lightAcross(other, x, y, down) >= lightAcross(one, x, y, down);
}

function lightAcross({ pixels, origin, width }: Side, x: number, y: number, down: number): number {
  const at = origin + y * width + x, one = pixels[at], other = pixels[at + (down ? width : 1)];
  let most = 0;
  for (let bits = 0; bits <= 16; bits += 8) {
    most = Math.max(most, Math.abs(LIGHTS[one >> bits & 255] - LIGHTS[other >> bits & 255]));
  }
  return most;
}

/** Whether `colour` goes with what it first went with. Black and white swallow what a change of light takes past them. */
function isPaired(pairs: Map<number, number>, colour: number, counterpart: number): boolean {
  const first = pairs.get(colour);
  if (first === undefined) pairs.set(colour, counterpart);
  if (first === undefined || first === counterpart) return true;
  const isClipped = [0, 8, 16].some((bits) => (colour >> bits & 255) % 255 === 0);
  return colourDistance(first, counterpart) < (isClipped ? STRONG : DIFFERENT);
}
