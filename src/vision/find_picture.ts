import type { Picture, Point, Rectangle } from "../picture/picture.ts";
import { Comparison } from "./search/comparison.ts";
import { placeHashes } from "./search/hashes.ts";
import { cornersIn, inStretches, MOST_MATCHES, type Places } from "./search/places.ts";
import type { SoughtPicture } from "./search/sought.ts";

export { findShapes, hasShape, patchOf } from "./find_shapes.ts";
export { MOST_MATCHES } from "./search/places.ts";
export { type SoughtPicture, soughtPicture } from "./search/sought.ts";

/** Hashing all places takes about as long as comparing this many pixels. */
const WORK_BEFORE_HASHING = 100_000;
/** The table of sights that have been judged has 2 to this power of slots, over which this factor spreads them. */
const SLOT_BITS = 12;
const SPREAD = 0x9e3779b1;
/** A place is not near if a larger share of the probes look different. */
const MOST_MISSES = 0.25;

export interface FoundPictures {
  matches: Rectangle[];
  /** Without a match, a place that is much like it. `likeness` is the share of pixels that look the same, below 1. */
  nearest?: Rectangle & { likeness: number };
}

/** Places that match side by side, as they do where a picture is smooth or flat. They count as one: the best. */
interface Patch {
  readonly first: Point;
  best: Point;
  cost: number;
}

/** Every place, wholly inside `region`, where `picture` shows `sought`, give or take a few percent of brightness. */
export async function findPicture(picture: Picture, sought: SoughtPicture, region?: Rectangle): Promise<FoundPictures> {
  const { width, height } = sought;
  const corners = cornersIn(picture, sought, region);
  if (corners === undefined) return { matches: [] };
  const search = { picture, sought, comparison: new Comparison(picture, sought), corners };
  const matches = (await patches(search)).map(({ best }) => ({ ...best, width, height }));
  const near = matches.length === 0 ? await nearest(search) : undefined;
  return near === undefined ? { matches } : { matches, nearest: near };
}

interface Search extends Places {
  picture: Picture;
  sought: SoughtPicture;
  comparison: Comparison;
}

async function patches(search: Search): Promise<Patch[]> {
  const { picture, sought, comparison, corners } = search;
  const stride = picture.width;
  const found: Patch[] = [];
  // For each column, the last row that had a patch there, and that patch.
  const [rows, owners] = [new Int32Array(stride).fill(-2), new Array<Patch>(stride)];
  const patchBeside = (x: number, y: number): Patch | undefined => {
    for (let column = Math.max(0, x - 1); column <= x + 1 && column < stride; column++) {
      if (rows[column] < y - 1) continue;
      const { first } = owners[column];
      if (Math.abs(x - first.x) < sought.width && y - first.y < sought.height) return owners[column];
    }
  };
  // On a flat or a tiled screen, a great many places show the same. Each such sight is judged once.
  let hashes: Int32Array | undefined;
  const [judged, costs] = [new Int32Array(2 ** SLOT_BITS), new Float64Array(2 ** SLOT_BITS).fill(NaN)];
  let work = 0;
  const visit = (place: number): void => {
    const hash = hashes === undefined ? place : hashes[place], slot = Math.imul(hash, SPREAD) >>> 32 - SLOT_BITS;
    if (judged[slot] !== hash || Number.isNaN(costs[slot])) {
      judged[slot] = hash;
      costs[slot] = comparison.mayMatch(place) ? comparison.cost(place) : Infinity;
    }
    const cost = costs[slot];
    work += cost === Infinity ? 1 : sought.probes.length;
    if (cost === Infinity) return;
    const y = place / stride | 0, x = place - y * stride;
    let patch = patchBeside(x, y);
    if (patch === undefined || cost < patch.cost) {
      work += sought.pixels.length;
      if (!comparison.matches(place)) return void (costs[slot] = Infinity);
      if (patch === undefined) found.push(patch = { first: { x, y }, best: { x, y }, cost });
      else Object.assign(patch, { best: { x, y }, cost });
    }
    rows[x] = y;
    owners[x] = patch;
  };
  await inStretches(search, (from, to) => {
    for (let place = from; found.length < MOST_MATCHES && (place = comparison.nextLikely(place, to)) < to; place++) {
      visit(place);
    }
    if (hashes !== undefined || work < WORK_BEFORE_HASHING || found.length >= MOST_MATCHES) return;
    costs.fill(NaN);
    return placeHashes(picture, sought, corners).then((made) => void (hashes = made));
  });
  return found;
}

async function nearest(search: Search): Promise<FoundPictures["nearest"]> {
  const { picture, comparison, sought: { width, height, probes } } = search;
  let [best, fewest] = [-1, Math.floor(probes.length * MOST_MISSES) + 1];
  // What differs may lie under one pair of probes, and seldom under two.
  for (const pair of [0, Math.max(0, probes.length - 2)]) {
    await inStretches(search, (from, to) => {
      for (let place = from; fewest > 0 && (place = comparison.nextLikely(place, to, pair)) < to; place++) {
        const misses = comparison.misses(place, fewest);
        if (misses < fewest) [best, fewest] = [place, misses];
      }
    });
    if (fewest <= 1) break;
  }
  if (best < 0) return undefined;
  const likeness = Math.min(0.99, comparison.likeness(best));
  return { x: best % picture.width, y: Math.floor(best / picture.width), width, height, likeness };
}
